package phoneport

import (
	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
)

// Monitor taps a line and recognises IR, the ring that sounds the bell, from
// its edges alone.
type Monitor struct {
	hasCAR bool
	heard  ringcadence.Discriminator
	ir     bool
}

// NewMonitor returns a monitor for a line with that caller-ID standard, or ""
// for none. Except with Number Display, the first ring is IR.
func NewMonitor(s fsk.Standard) *Monitor { return &Monitor{hasCAR: s == fsk.NTT} }

// Signal takes a change on the line. A reversal begins a new call.
func (m *Monitor) Signal(s Signal) {
	switch s.Kind {
	case RingOn, RingOff:
		m.note(m.heard.Ring(s.At, s.Kind == RingOn))
		m.ir = m.ir || s.Kind == RingOn && !m.hasCAR
	case Reverse:
		m.ir = false
	}
}

// Advance moves time forward. Give it the signals up to now first.
func (m *Monitor) Advance(now int64) { m.note(m.heard.Advance(now)) }

// IR reports whether the present call has reached IR.
func (m *Monitor) IR() bool { return m.ir }

func (m *Monitor) note(p ringcadence.Pattern) { m.ir = m.ir || p == ringcadence.IR }

// Converter plays one incoming call through an [Office], a [Terminal] and a
// [Monitor] wired together in memory, as happens inside an analog converter
// that stands in front of an alarm dialler.
type Converter struct {
	office   *Office
	terminal *Terminal
	monitor  *Monitor
	now      int64

	// What the line carried in the last step.
	signals []Signal
	frame   media.Frame
	offHook bool

	caller fsk.Message
	read   bool
}

// NewConverter starts the call. With answerCAR the terminal takes the number,
// which brings IR early; without, IR follows the office's timeout. Other
// standards than Number Display ring when they would in any case.
func NewConverter(region *ringcadence.Region, id fsk.Message, answerCAR bool) *Converter {
	standard := standardOf(region, id)
	c := &Converter{
		office:   NewOffice(region),
		terminal: NewTerminal(region, answerCAR),
		monitor:  NewMonitor(standard),
	}
	c.terminal.SetStandard(standard)
	c.office.Ring(&id)
	return c
}

// Step runs the next 20 ms and reports whether IR has been recognised.
func (c *Converter) Step() (ir bool) {
	c.now += media.FrameSamples
	c.office.Advance(c.now)
	c.terminal.Advance(c.now)
	c.signals = c.office.Signals()
	for _, s := range c.signals {
		c.terminal.Signal(s)
		c.monitor.Signal(s)
	}
	if c.office.Frame(&c.frame) {
		c.terminal.Hear(&c.frame)
	} else {
		clear(c.frame[:])
	}
	for _, e := range c.terminal.Events() {
		switch e.Kind {
		case OffHook, OnHook:
			c.offHook = e.Kind == OffHook
			c.office.Hook(c.offHook, e.At)
		case ShowedCaller:
			c.caller, c.read = e.Caller, true
		}
	}
	c.monitor.Advance(c.now)
	return c.monitor.IR()
}

// Caller returns what the terminal has read from the modem, if anything.
func (c *Converter) Caller() (fsk.Message, bool) { return c.caller, c.read }
