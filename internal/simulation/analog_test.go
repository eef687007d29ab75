package simulation

import (
	"sync/atomic"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

// analogPhone is a telephone on an analog port, with a hook switch that bounces. It
// sends its room's sound whenever it is on hook, asked or not: the adapter must keep it in.
type analogPhone struct {
	phoneState
	world    *world
	name     string
	callerID bool

	wire   *wire // nil while unplugged
	bell   bool
	rangAt time.Time
	lifted atomic.Bool
	ear    ear
}

func (w *world) addAnalog(l *line, name string, handset sound) *analogPhone {
	p := &analogPhone{phoneState: phoneState{line: l, handset: handset}, world: w, name: name}
	l.phones, w.analog = append(l.phones, p), append(w.analog, p)
	w.OnTick(p.tick)
	return p
}

// wire is one connection of a phone to its port.
type wire struct {
	phone    *analogPhone
	jack     *exchange.Jack
	terminal *phoneport.Terminal
	since    time.Time
	// Nothing crosses a frozen wire, though it stays open.
	frozen, closed atomic.Bool
	frozenAt       time.Time
	frozeOffHook   bool
}

func (c *wire) now() int64 { return int64(time.Since(c.since) * media.SampleRate / time.Second) }

func (c *wire) deliver(job func()) {
	if !c.frozen.Load() {
		c.phone.world.Post(job)
	}
}

func (c *wire) Signal(s phoneport.Signal) {
	c.deliver(func() {
		c.terminal.Advance(c.now())
		c.terminal.Signal(s)
	})
}

func (c *wire) WriteFrame(f *media.Frame) {
	switch {
	case c.frozen.Load():
	case c.phone.lifted.Load():
		c.phone.ear.hear(f)
	default:
		frame := *f
		c.deliver(func() { c.terminal.Hear(&frame) })
	}
}

func (c *wire) Ping()             { c.deliver(func() { c.jack.Heard() }) }
func (c *wire) Close()            { c.closed.Store(true) }
func (*wire) Monitor(bool, int64) {}

func (p *analogPhone) plugIn() {
	box := p.world.box
	port, _ := box.Exchange().Port(p.name)
	p.wire = &wire{phone: p, terminal: phoneport.NewTerminal(box.config.Region.Signals(), p.callerID), since: time.Now()}
	p.wire.jack, p.bell = port.Attach(p.wire), false
	if p.lifted.Load() {
		p.wire.terminal.Lift()
		p.seized()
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

func (p *analogPhone) freeze() {
	if p.working() {
		p.world.note("%v's socket freezes", p)
		p.wire.frozen.Store(true)
		p.wire.frozenAt, p.wire.frozeOffHook = time.Now(), p.lifted.Load()
	}
}

func (p *analogPhone) working() bool { return p.wire != nil && !p.wire.frozen.Load() }
func (p *analogPhone) frozen() bool  { return p.wire != nil && p.wire.frozen.Load() }

func (p *analogPhone) tick(frame bool) (busy bool) {
	for _, h := range p.ear.take() {
		p.world.phoneHears(p, h)
	}
	if !p.working() {
		return false
	}
	c := p.wire
	c.terminal.Advance(c.now())
	for _, e := range c.terminal.Events() {
		switch e.Kind {
		case phoneport.OffHook, phoneport.OnHook:
			c.jack.Hook(e.Kind == phoneport.OffHook, -1)
		case phoneport.BellOn:
			p.bell, p.rangAt = true, time.Now()
			p.world.checkSilence(p, time.Second)
		case phoneport.BellOff:
			p.bell = false
		}
	}
	var f media.Frame
	switch {
	case !frame:
	case c.terminal.Speak(&f):
		c.jack.WriteFrame(&f)
	case !p.world.singing():
	case p.lifted.Load():
		f = soundFrames[p.handset]
		c.jack.WriteFrame(&f)
	case !c.terminal.Active(): // one that reads caller ID holds the line with its microphone off
		f = soundFrames[p.handset.room()]
		c.jack.WriteFrame(&f)
	}
	return c.terminal.Active()
}

func (p *analogPhone) moveHook(off bool) {
	if p.lifted.Swap(off) == off {
		return
	}
	if !p.working() {
		return
	}
	c := p.wire
	for range pick(p.world, 0, 0, 1, 3) {
		for _, contact := range []bool{off, !off} {
			c.jack.Hook(contact, -1)
			time.Sleep(p.world.upTo(2 * time.Millisecond))
		}
	}
	c.terminal.Advance(c.now())
	if off {
		c.terminal.Lift()
		p.seized()
	} else {
		c.terminal.HangUp()
	}
	c.jack.Hook(off, -1)
}

// seized notes what lifting a phone means by itself.
func (p *analogPhone) seized() {
	p.liftedAt = time.Now()
	p.world.sing()
	if p == p.world.red && p.world.hotline != "" {
		p.world.noteDialled(p, p.world.hotline)
	}
}

func (p *analogPhone) dial(number string) {
	p.lift()
	p.world.Run(700 * time.Millisecond)
	p.world.noteDialled(p, number)
	switch {
	case number == shop:
		p.press(1200*time.Millisecond, number[:2], number[2:6], number[6:])
	case p.world.chance(0.1):
		p.world.tally[slowDialling]++
		p.press(4600*time.Millisecond, number[:1], number[1:])
	default:
		p.press(0, number)
	}
}

// press keys in groups, with a pause between them.
func (p *analogPhone) press(pause time.Duration, groups ...string) {
	for i, keys := range groups {
		if i > 0 {
			p.world.Run(pause)
		}
		if p.working() {
			p.world.must(p.wire.terminal.Dial(keys))
			p.world.Run(time.Duration(len(keys)) * 250 * time.Millisecond)
		}
	}
}

func (p *analogPhone) hangUp() {
	p.moveHook(false)
	if !p.frozen() { // or the adapter cannot know
		p.stopAsking()
	}
}

func (p *analogPhone) String() string { return p.name }
func (p *analogPhone) lift()          { p.moveHook(true) }
func (p *analogPhone) offHook() bool  { return p.working() && p.lifted.Load() }
func (p *analogPhone) onHook() bool   { return p.working() && !p.lifted.Load() }
func (p *analogPhone) ringing() bool  { return p.onHook() && p.bell }
