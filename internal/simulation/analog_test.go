package simulation

import (
	"slices"
	"sync/atomic"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/virtual"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

// analogPhone is a telephone on an analog port, with a hook switch that bounces.
type analogPhone struct {
	world    *world
	name     string
	callerID bool

	wire           *wire // nil while unplugged
	bell, speaking bool
	lifted         atomic.Bool
	voiced         atomic.Int64
}

// wire is one connection of a phone to its port.
type wire struct {
	phone    *analogPhone
	jack     *exchange.Jack
	terminal *phoneport.Terminal
	since    time.Time
}

func (c *wire) now() int64 { return int64(time.Since(c.since) * media.SampleRate / time.Second) }

func (c *wire) Signal(s phoneport.Signal) {
	c.phone.world.Post(func() {
		c.terminal.Advance(c.now())
		c.terminal.Signal(s)
	})
}

func (c *wire) WriteFrame(f *media.Frame) {
	if !c.phone.lifted.Load() {
		frame := *f
		c.phone.world.Post(func() { c.terminal.Hear(&frame) })
	} else if f[0] > virtual.VoiceLevel/4 && slices.Min(f[:]) > virtual.VoiceLevel/4 {
		c.phone.voiced.Add(1)
	}
}

func (*wire) Monitor(bool, int64) {}
func (*wire) Close()              {}

func (p *analogPhone) plugIn() {
	box := p.world.box
	port, _ := box.Exchange().Port(p.name)
	p.wire = &wire{phone: p, terminal: phoneport.NewTerminal(box.config.Region.Signals(), p.callerID), since: time.Now()}
	p.wire.jack, p.bell = port.Attach(p.wire), false
	if p.lifted.Load() {
		p.wire.terminal.Lift()
	} else {
		p.wire.jack.Hook(false, -1)
	}
}

func (p *analogPhone) unplug() {
	if p.wire != nil {
		p.wire.jack.Detach()
		p.wire = nil
	}
}

func (p *analogPhone) tick(frame bool) (busy bool) {
	c := p.wire
	if c == nil {
		return false
	}
	c.terminal.Advance(c.now())
	for _, e := range c.terminal.Events() {
		switch e.Kind {
		case phoneport.OffHook, phoneport.OnHook:
			c.jack.Hook(e.Kind == phoneport.OffHook, -1)
		case phoneport.BellOn, phoneport.BellOff:
			p.bell = e.Kind == phoneport.BellOn
		}
	}
	var f media.Frame
	switch {
	case !frame:
	case c.terminal.Speak(&f):
		c.jack.WriteFrame(&f)
	case p.speaking:
		for i := range f {
			f[i] = virtual.VoiceLevel
		}
		c.jack.WriteFrame(&f)
	}
	return p.speaking || c.terminal.Active()
}

func (p *analogPhone) moveHook(off bool) {
	c := p.wire
	if p.lifted.Swap(off) == off || c == nil {
		return
	}
	for range pick(p.world, 0, 0, 1, 3) {
		for _, contact := range []bool{off, !off} {
			c.jack.Hook(contact, -1)
			time.Sleep(p.world.upTo(2 * time.Millisecond))
		}
	}
	if c.terminal.Advance(c.now()); off {
		c.terminal.Lift()
	} else {
		c.terminal.HangUp()
	}
	c.jack.Hook(off, -1)
}

func (p *analogPhone) dial(number string) {
	p.lift()
	p.world.Run(500 * time.Millisecond)
	if p.wire != nil {
		p.world.must(p.wire.terminal.Dial(number))
		p.world.Run(time.Duration(len(number)) * 250 * time.Millisecond)
	}
}

func (p *analogPhone) String() string { return p.name }
func (p *analogPhone) lift()          { p.moveHook(true) }
func (p *analogPhone) hangUp()        { p.moveHook(false) }
func (p *analogPhone) offHook() bool  { return p.wire != nil && p.lifted.Load() }
func (p *analogPhone) onHook() bool   { return p.wire != nil && !p.lifted.Load() }
func (p *analogPhone) ringing() bool  { return p.onHook() && p.bell }
func (p *analogPhone) speak(on bool)  { p.speaking = on }
func (p *analogPhone) heard() int64   { return p.voiced.Load() }
