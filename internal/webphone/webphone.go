// Package webphone is the inside of the console's telephone: a
// [phoneport.Terminal] plugged straight into a port. The browser supplies only
// the handset, the keys and the display, so its delays cannot upset the timing
// of CAR, a flash or DTMF.
package webphone

import (
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

// aliveInterval lets a browser, which cannot see pings, notice a dead socket.
const aliveInterval = 2 * time.Second

// Face is the part of the telephone that a person sees and hears. Its methods
// must not block.
type Face interface {
	Show(Event)
	media.Sink
	// Ping asks for a sign of life, which is reported by [Phone.Heard].
	Ping()
	// Replaced precedes Close if another telephone took the port.
	Replaced()
	Close()
}

// Phone is an attached telephone.
type Phone struct {
	cord     *cord
	commands chan Command
	speech   chan media.Frame
	done     chan struct{}

	// The rest belongs to run.
	face      Face
	jack      *exchange.Jack
	terminal  *phoneport.Terminal
	opened    time.Time
	volume    int
	monitored bool
	keying    bool // DTMF has the line in place of the microphone
}

// Attach plugs a telephone in, in place of any other. One that returns with its
// handset lifted stays in the emergency call that it was in.
func Attach(port *exchange.AnalogPort, lifted bool, face Face) *Phone {
	p := &Phone{
		cord: newCord(face.Ping), commands: make(chan Command), speech: make(chan media.Frame), done: make(chan struct{}),
		face: face, terminal: port.NewTerminal(),
	}
	p.jack, p.opened = port.Attach(p.cord), time.Now()
	face.Show(Event{Event: eventAttached})
	if lifted {
		p.terminal.Lift()
	} else {
		p.jack.Hook(false, 0)
	}
	go p.run()
	return p
}

// Do works the hook or a key.
func (p *Phone) Do(c Command) {
	select {
	case p.commands <- c:
	case <-p.done:
	}
}

// WriteFrame takes 20 ms from the microphone.
func (p *Phone) WriteFrame(f *media.Frame) {
	select {
	case p.speech <- *f:
	case <-p.done:
	}
}

// Heard says that something has come from the browser. What the terminal sends
// by itself proves nothing.
func (p *Phone) Heard() { p.jack.Heard() }

// Close unplugs the telephone, and closes its face.
func (p *Phone) Close() {
	p.cord.Close()
	<-p.done
}

func (p *Phone) run() {
	defer p.finish()
	alive, clock := time.NewTicker(aliveInterval), time.NewTicker(media.FrameTime)
	defer alive.Stop()
	defer clock.Stop()
	for ticking := true; ; {
		p.flush()
		if needed := p.terminal.Active() || p.keying; needed != ticking {
			if ticking = needed; needed {
				clock.Reset(media.FrameTime)
			} else {
				clock.Stop()
			}
		}
		select {
		case <-p.cord.cut:
			return
		case a := <-p.cord.arrivals:
			p.receive(&a)
		case c := <-p.commands:
			p.obey(c)
		case frame := <-p.speech:
			if p.live() && !p.keying {
				p.jack.WriteFrame(&frame)
			}
		case <-clock.C:
			p.tick()
		case <-alive.C:
			p.face.Show(Event{Event: eventAlive})
		}
	}
}

func (p *Phone) finish() {
	p.jack.Detach()
	if p.cord.replaced.Load() {
		p.face.Replaced()
	}
	p.face.Close()
	close(p.done)
}

// live reports whether the microphone and the earpiece work.
func (p *Phone) live() bool { return p.monitored || p.terminal.Lifted() }

// catchUp reads the line before it moves time on: a short ring whose end is
// still in the queue must not be taken for a long one.
func (p *Phone) catchUp() {
	for range len(p.cord.arrivals) {
		a := <-p.cord.arrivals
		p.receive(&a)
	}
	p.terminal.Advance(p.now())
}

func (p *Phone) receive(a *arrival) {
	switch {
	case a.signal != nil:
		p.volume = a.volume
		p.terminal.Advance(a.signal.At)
		p.terminal.Signal(*a.signal)
	case a.monitor != nil && *a.monitor:
		p.monitored = true
		p.face.Show(Event{Event: eventMonitorOn})
	case a.monitor != nil:
		p.monitored = false
		p.face.Show(Event{Event: eventMonitorOff})
	default:
		if len(p.cord.arrivals) == 0 {
			p.terminal.Advance(p.now())
		}
		p.terminal.Hear(&a.audio)
		if p.live() {
			p.face.WriteFrame(&a.audio)
		}
	}
}

func (p *Phone) now() int64 { return int64(time.Since(p.opened) / (time.Second / media.SampleRate)) }

func (p *Phone) obey(c Command) {
	p.catchUp()
	switch c.Hook {
	case portwire.HookOff:
		p.terminal.Lift()
	case portwire.HookOn:
		p.terminal.HangUp()
	}
	if c.Flash {
		p.terminal.Flash()
	}
	if c.Key != "" {
		if err := p.terminal.Dial(c.Key); err != nil {
			p.face.Show(Refusal(err))
		}
	}
}

func (p *Phone) tick() {
	p.catchUp()
	p.flush() // the end of a flash goes before the keys that waited for it
	var frame media.Frame
	if p.keying = p.terminal.Speak(&frame); p.keying {
		p.jack.WriteFrame(&frame)
	}
}

func (p *Phone) flush() {
	for _, e := range p.terminal.Events() {
		if e.Kind == phoneport.OffHook || e.Kind == phoneport.OnHook {
			p.jack.Hook(e.Kind == phoneport.OffHook, e.At)
		}
		p.face.Show(describe(e, p.volume))
	}
}
