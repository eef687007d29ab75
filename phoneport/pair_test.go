package phoneport

import (
	"fmt"
	"testing"

	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
)

func japan(tb testing.TB) *ringcadence.Region {
	tb.Helper()
	region, ok := ringcadence.Lookup("jp")
	if !ok {
		tb.Fatal("no region jp")
	}
	return region
}

// pair is a real office wired to a real terminal. It records all that passes.
type pair struct {
	office   *Office
	terminal *Terminal
	now      int64

	untimed    bool  // the telephone does not time its hook changes
	slowness   int64 // how late its silent hang-up is
	stalledTo  int64 // nothing from the telephone arrives before this
	inFlight   []delayedHook
	modemAudio int // frames
	leaked     int // frames of the telephone's tones that the office passed on

	signals []Signal
	events  []Event
	noticed []TerminalEvent
	log     []string
}

type delayedHook struct {
	off          bool
	sent, arrive int64
}

func newPair(tb testing.TB, callerID bool) *pair {
	return &pair{office: NewOffice(japan(tb)), terminal: NewTerminal(japan(tb), callerID)}
}

func (p *pair) wait(milliseconds int) {
	p.exchange()
	for range milliseconds {
		p.now += ms
		p.office.Advance(p.now)
		p.terminal.Advance(p.now)
		p.exchange()
		if p.now%media.FrameSamples == 0 {
			p.passAudio()
			p.exchange()
		}
	}
}

// passAudio gives the clock only to an end that asks for it.
func (p *pair) passAudio() {
	var f media.Frame
	if p.office.Active() && p.office.Frame(&f) {
		p.modemAudio++
		p.terminal.Hear(&f)
	}
	if p.terminal.Active() && p.terminal.Speak(&f) && p.office.Hear(&f) {
		p.leaked++
	}
}

func (p *pair) exchange() {
	for moved := true; moved; {
		fromOffice := p.drainOffice()
		moved = p.drainTerminal() || fromOffice
	}
}

func (p *pair) drainOffice() bool {
	signals := p.office.Signals()
	for _, s := range signals {
		p.signals = append(p.signals, s)
		p.note(s.At, "line    %v", s.Kind)
		p.terminal.Signal(s)
	}
	for _, e := range p.office.Events() {
		p.events = append(p.events, e)
		if e.Kind == Pressed {
			p.note(p.now, "office  pressed %c", e.Key)
		} else {
			p.note(p.now, "office  %v", e.Kind)
		}
	}
	return len(signals) > 0
}

func (p *pair) drainTerminal() (moved bool) {
	for _, e := range p.terminal.Events() {
		p.noticed = append(p.noticed, e)
		p.noteTerminal(e)
	}
	for len(p.inFlight) > 0 && max(p.inFlight[0].arrive, p.stalledTo) <= p.now {
		hook := p.inFlight[0]
		if p.untimed {
			hook.sent = -1
		}
		p.office.Hook(hook.off, hook.sent)
		p.inFlight, moved = p.inFlight[1:], true
	}
	return moved
}

func (p *pair) noteTerminal(e TerminalEvent) {
	detail := e.Caller.Number + string(e.Caller.Absent)
	if e.Silent {
		detail = "silently"
	}
	switch e.Kind {
	case SawReverse, SawNormal: // the line's entry says as much
		return
	case OffHook, OnHook:
		at := e.At
		if e.Kind == OnHook && e.Silent && p.slowness > 0 {
			at += p.slowness
			detail += fmt.Sprintf(", but only after %d ms", p.slowness/ms)
		}
		p.inFlight = append(p.inFlight, delayedHook{e.Kind == OffHook, at, at})
	}
	p.note(e.At, "phone   %v %s", e.Kind, detail)
}

func (p *pair) note(at int64, format string, args ...any) {
	p.log = append(p.log, fmt.Sprintf("%10.3f  ", float64(at)/media.SampleRate)+fmt.Sprintf(format, args...))
}

func (p *pair) count(kind TerminalEventKind) (n int) {
	for _, e := range p.noticed {
		if e.Kind == kind {
			n++
		}
	}
	return n
}

func (p *pair) keys() (keys string) {
	for _, e := range p.events {
		if e.Kind == Pressed {
			keys += string(e.Key)
		}
	}
	return keys
}
