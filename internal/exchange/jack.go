package exchange

import (
	"cmp"
	"time"

	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
)

// A phone whose socket drops in an emergency call has this long to return.
const returnTime = 10 * time.Second

// Wire carries signals and audio to a telephone. None of its methods may block.
type Wire interface {
	Signal(phoneport.Signal)
	// Monitor asks for the microphone although the phone is on hook, or no longer.
	Monitor(on bool, at int64)
	media.Sink
	Close()
}

// Jack is a telephone's connection to a port. It goes dead when another
// telephone is attached.
type Jack struct {
	port  *AnalogPort
	wire  Wire
	start int64 // the office's time at which the wire's began
}

// Attach plugs a telephone in, on hook, in place of any other. In an emergency
// call the port instead keeps its hook state until the phone states its own.
func (p *AnalogPort) Attach(wire Wire) *Jack {
	p.mu.Lock()
	defer p.mu.Unlock()
	jack := &Jack{port: p, wire: wire}
	if p.closed {
		wire.Close()
		return jack
	}
	if p.jack != nil {
		if old, ok := p.jack.wire.(interface{ Replaced() }); ok {
			old.Replaced()
		}
	}
	if p.urgent && p.advance() {
		p.dropWire()
		jack.start = p.now()
	} else {
		p.unplug()
		p.office, p.epoch = phoneport.NewOffice(p.region), time.Now()
		p.office.SetStandard(p.standard)
		if p.lampSet {
			p.office.SetLamp(p.lamp)
			p.flush()
		}
		p.line.tell(policy.Plugged{Phone: p.name})
	}
	p.jack = jack
	p.heard()
	p.restartPings()
	if p.reversed {
		jack.signal(phoneport.Signal{At: jack.start, Kind: phoneport.Reverse})
	}
	if p.monitor.on() {
		wire.Monitor(true, 0)
	}
	p.publish(Event{Kind: PortAttached})
	return jack
}

// dropWire lets go of the socket, and of any wait for its return.
func (p *AnalogPort) dropWire() {
	stopTimer(&p.away)
	if p.jack != nil {
		p.jack.wire.Close()
		p.jack = nil
		p.publish(Event{Kind: PortDetached})
	}
}

func (p *AnalogPort) unplug() {
	p.dropWire()
	p.stopPings()
	if p.office != nil {
		p.office, p.offHook, p.reversed, p.urgent = nil, false, false, false
		p.monitor = analogMonitor{}
		p.probe.Rest()
		p.setTicking(false)
		gone := policy.Unplugged{Phone: p.name}
		if !p.lostAt.IsZero() {
			gone.Ago, p.lostAt = time.Since(p.lostAt), time.Time{}
		}
		p.line.tell(gone)
	}
}

func (j *Jack) signal(s phoneport.Signal) {
	s.At = max(0, s.At-j.start)
	if wire, ok := j.wire.(volumeWire); ok && s.Kind == phoneport.RingOn && j.port.volume > 0 {
		wire.RingAtVolume(j.port.volume, s.At)
		return
	}
	j.wire.Signal(s)
}

// Hook reports the hook switch, with the phone's own time in samples or -1.
func (j *Jack) Hook(off bool, phoneTime int64) {
	p := j.port
	defer contain(p.faulted)
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.jack != j {
		return
	}
	// A phone that returns on hook was in no call that came while it was away.
	movedAt := cmp.Or(p.lostAt, time.Now())
	if p.lostAt = (time.Time{}); off == p.offHook {
		return
	}
	p.advance()
	p.offHook = off
	p.restartPings()
	p.probe.Hook(off)
	if off {
		p.liftedAt = time.Now()
	} else {
		p.hookedAt = movedAt
	}
	p.office.Hook(off, phoneTime)
	p.flush()
}

// WriteFrame takes 20 ms from the microphone.
func (j *Jack) WriteFrame(f *media.Frame) {
	defer contain(j.port.faulted)
	if to := j.hear(f); to != nil {
		to.WriteFrame(f)
	}
}

// hear returns where the frame goes as speech, or nil.
func (j *Jack) hear(f *media.Frame) media.Sink {
	p := j.port
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.jack != j {
		return nil
	}
	p.lostAt = time.Time{}
	p.advance()
	speech := p.office.Hear(f)
	p.flush()
	if speech {
		return p.party
	}
	return p.monitor.microphone
}

// Detach says that the socket has closed.
func (j *Jack) Detach() {
	p := j.port
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.jack == j {
		p.loseWire(time.Now())
	}
}

// loseWire unplugs a phone that was last there at a time, or in an emergency
// call waits for its return.
func (p *AnalogPort) loseWire(at time.Time) {
	if !p.urgent {
		p.unplug()
		return
	}
	p.dropWire()
	p.lostAt = cmp.Or(p.lostAt, at)
	p.setTimer(&p.away, returnTime, p.unplug)
}
