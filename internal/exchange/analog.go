package exchange

import (
	"cmp"
	"sync"
	"time"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/ringcadence"
)

const (
	sampleTime = time.Second / media.SampleRate
	// Nobody has pressed a key sooner than this after lifting.
	firstKeyTime = 300 * time.Millisecond
)

// AnalogPort drives a [phoneport.Office] in real time. Three goroutines meet
// here: the socket's reader, the clock and the line. Audio never waits for the
// line, so the office has a lock of its own.
type AnalogPort struct {
	station
	party *media.Party

	mu       sync.Mutex
	office   *phoneport.Office   // nil while nothing is plugged in
	region   *ringcadence.Region // for the next office
	standard fsk.Standard        // "" on a port without caller ID
	volume   int                 // of the present ring, or 0
	lamp     bool
	lampSet  bool      // so a telephone that attaches must be told
	epoch    time.Time // the office's sample zero
	jack     *Jack
	away     *time.Timer // runs while a phone in an emergency call may return
	lostAt   time.Time   // when its socket dropped, until it is heard from again
	pings    pings
	urgent   bool
	reversed bool
	offHook  bool
	// When the loop last opened and closed.
	hookedAt, liftedAt time.Time
	ticking            bool
	closed             bool
	tap                *ringTap
	modem              media.Frame
	monitor            analogMonitor
}

// ringTap is a strategy's ear on this port's line.
type ringTap struct {
	monitor *phoneport.Monitor
	heard   func()
}

func newAnalogPort(at station) *AnalogPort {
	p := &AnalogPort{station: at, region: at.line.config.Region}
	p.party = media.NewParty(at.line.exchange.options.Clock, (*earpiece)(p))
	return p
}

func (p *AnalogPort) configure(config PortConfig) error {
	p.config = config
	p.mu.Lock()
	defer p.mu.Unlock()
	p.region, p.standard = p.line.config.Region, ""
	if config.CallerID {
		p.standard = cmp.Or(config.Standard, fsk.Standard(p.region.CallerID()))
	}
	if p.office != nil {
		p.office.SetStandard(p.standard)
	}
	return nil
}

// earpiece is the port as a sink for speech and tones.
type earpiece AnalogPort

func (e *earpiece) WriteFrame(f *media.Frame) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.jack != nil && (e.monitor.speaker || (e.office.Lifted() && !e.office.Muted())) {
		e.jack.wire.WriteFrame(f)
	}
}

// pacer is the port as a client of the clock.
type pacer AnalogPort

func (t *pacer) Tick() {
	p := (*AnalogPort)(t)
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.advance() {
		return
	}
	switch {
	case !p.office.Frame(&p.modem) || p.jack == nil:
	case p.monitor.on():
		p.monitor.lampMissed = p.lampSet
	default:
		p.jack.wire.WriteFrame(&p.modem)
	}
	p.flush()
}

func (p *AnalogPort) now() int64 { return int64(time.Since(p.epoch) / sampleTime) }

// advance brings the office up to the present, if there is one.
func (p *AnalogPort) advance() bool {
	if p.office == nil {
		return false
	}
	p.office.Advance(p.now())
	p.flush()
	return true
}

// flush passes on what the office has to say, to the phone and to the policy.
func (p *AnalogPort) flush() {
	signals := p.office.Signals()
	for _, signal := range signals {
		p.send(signal)
	}
	p.probe.Office(p.office, signals, p.epoch)
	if p.tap != nil {
		p.tap.monitor.Advance(p.now())
		if p.tap.monitor.IR() {
			p.tap.heard()
			p.tap = nil
		}
	}
	for _, event := range p.office.Events() {
		p.relay(event)
	}
	p.setTicking(p.office.Active())
}

func (p *AnalogPort) send(signal phoneport.Signal) {
	if signal.Kind == phoneport.Reverse || signal.Kind == phoneport.Normal {
		p.reversed = signal.Kind == phoneport.Reverse
	}
	if p.tap != nil {
		p.tap.monitor.Signal(signal)
	}
	if p.jack != nil {
		p.jack.signal(signal)
	}
}

func (p *AnalogPort) relay(event phoneport.Event) {
	name := p.name
	switch event.Kind {
	case phoneport.Lifted:
		p.publish(Event{Kind: PortLifted})
		p.line.tell(policy.Lifted{Phone: name})
		if time.Since(p.liftedAt) >= firstKeyTime {
			p.line.tell(policy.MissedKeys{Phone: name})
		}
	case phoneport.HungUp:
		p.publish(Event{Kind: PortHungUp})
		p.line.tell(policy.HungUp{Phone: name, Ago: time.Since(p.hookedAt)})
	case phoneport.Flashed:
		p.line.tell(policy.Flashed{Phone: name})
	case phoneport.Pressed:
		p.line.tell(policy.Pressed{Phone: name, Key: event.Key})
	case phoneport.Lingering:
		p.line.tell(policy.Lingered{Phone: name})
	case phoneport.Stalled:
		p.line.tell(policy.Stalled{Phone: name})
	}
}

func (p *AnalogPort) setTicking(on bool) {
	if on == p.ticking {
		return
	}
	p.ticking = on
	if clock := p.line.exchange.options.Clock; on {
		clock.Add((*pacer)(p))
	} else {
		clock.Remove((*pacer)(p))
	}
}

func (p *AnalogPort) serve(now policy.Service) {
	before := p.record(now)
	p.signalService(before, now)
	p.route(p.party, before, now)
}

func (p *AnalogPort) signalService(before, now policy.Service) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.urgent, p.volume = p.inEmergency(), p.line.ringVolume(now.Ring)
	if p.away != nil && !p.urgent {
		p.unplug()
	}
	if !p.advance() {
		return
	}
	p.setMonitor(now)
	switch {
	case now.Call != 0 && now.Call != before.Call && !now.Monitor:
		p.office.Connect()
		if !p.office.Lifted() {
			// The phone hung up while the policy was deciding to connect it.
			p.office.StopRing()
			p.line.tell(policy.HungUp{Phone: p.name, Ago: time.Since(p.hookedAt)})
		}
	case now.Ring != 0 && now.Ring != before.Ring:
		p.office.RingAs(p.announcement(now), p.cadence(now.Ring))
	case now.Ring == 0 && before.Ring != 0:
		p.office.StopRing()
	}
	p.office.Reverse(now.Reversed)
	p.office.ExpectDigits(now.Call == 0 || now.Dialling)
	p.announceWaiting(before, now)
	p.flush()
}

// awaitRing calls heard when this port's line reaches IR, unless stopped first.
func (p *AnalogPort) awaitRing(heard func()) (stop func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	tap := &ringTap{phoneport.NewMonitor(p.standard), heard}
	p.tap = tap
	return func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.tap == tap {
			p.tap = nil
		}
	}
}

// hangUp has nothing to do: only a hand lifts an analog phone.
func (p *AnalogPort) hangUp() {}

func (p *AnalogPort) status() PortStatus {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.describe("analog", p.jack != nil, p.offHook)
}

func (p *AnalogPort) close() {
	p.party.Close()
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	p.unplug()
}
