package exchange

import (
	"time"

	"github.com/ata/ata/policy"
)

const (
	// deniedTime is how long audio may take to belie a phone that denies its call.
	deniedTime = time.Second
	probeStep  = 250 * time.Millisecond

	statusTimeout    = 408
	statusNoSuchCall = 481
)

// probe asks whether the phone behind a standing leg is still there. Either
// audio or a reply will do, as a live phone may suppress its silence.
type probe struct {
	leg                    *phoneLeg
	packets                uint64
	sentAt                 time.Time
	quietAt, goneAt        time.Time
	replied, denied, quiet bool
}

// ping waits for the step's other actions, which settle what leg the phone is on.
func (p *sipPort) ping() {
	p.line.mailbox.post(func() {
		if leg := p.carrier(); leg != nil && leg.stream != nil {
			leg.startProbe()
		}
	})
}

func (l *phoneLeg) startProbe() {
	if l.probe != nil && !l.probe.passed() {
		return // its verdict will do, and comes sooner
	}
	now := time.Now()
	b := &probe{leg: l, packets: l.stream.Stats().Received, sentAt: now, quietAt: now.Add(quietAfter), goneAt: now.Add(goneAfter)}
	l.probe = b
	l.Ping(func(status int) { l.post(func() { b.answered(status) }) })
	b.judge()
}

func (b *probe) answered(status int) {
	switch status {
	case statusNoSuchCall:
		b.quietAt = time.Now().Add(deniedTime)
		b.goneAt, b.denied = b.quietAt, true
	case statusTimeout, statusNoResources:
	default:
		b.replied = true
	}
}

func (b *probe) passed() bool { return b.replied || b.leg.stream.Stats().Received != b.packets }

func (b *probe) judge() {
	l, now := b.leg, time.Now()
	switch {
	case l.probe != b:
		return
	case b.passed():
		l.line.notify(policy.PhoneQuiet{Phone: l.port.name})
		return
	// A callback is kept, whereas a person's own call would end with the leg.
	case !now.Before(b.goneAt) && (b.denied || l.far == nil || l.far.incoming):
		l.line.log.Warn("a phone is not there for its call", "port", l.port.name)
		l.vanish()
		return
	case !b.quiet && !now.Before(b.quietAt):
		b.quiet = true
		l.line.notify(policy.PhoneQuiet{Phone: l.port.name, Quiet: true})
	}
	time.AfterFunc(probeStep, func() { l.post(b.judge) })
}

// ended takes the phone's BYE. One that comes before the probe's reply may have
// been sent before the phone was given the callback, so it is nobody's choice to end that.
func (l *phoneLeg) ended() {
	if b := l.probe; b != nil && !b.replied && time.Since(b.sentAt) < goneAfter {
		l.vanish()
	} else {
		l.port.leave(l, l.line.notify)
	}
}

// vanish ends a leg as one that nobody chose to end, so that a callback on it is kept.
func (l *phoneLeg) vanish() {
	p := l.port
	if len(p.legs) == 1 || l.carries.Call == p.served.Call {
		p.line.notify(policy.PhoneQuiet{Phone: p.name, Quiet: true})
	}
	if !l.closed {
		p.leave(l, p.line.notify)
	}
	p.line.notify(policy.PhoneQuiet{Phone: p.name}) // nothing is known against its other leg
}
