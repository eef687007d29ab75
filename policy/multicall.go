package policy

import (
	"slices"
	"time"
)

// A phone that would not ring for a callback is tried again after this long.
const retryTime = 10 * time.Second

func (e Dialled) apply(l *Line) error {
	p := l.phone(e.Phone)
	if p == nil || p.state == unplugged || e.Number == "" {
		return nil
	}
	if p.state == monitoring {
		p.become(idle)
	}
	numbering := l.config.Numbering
	switch c, forHelp := p.call, numbering.isEmergency(e.Number); {
	case c == nil:
	case !forHelp && (c.pinned() || p.held != nil):
		return ErrBusy
	case c.kind == EmergencyCall && numbering.Same(c.number, e.Number):
		// The phone may have lost its earlier call without our knowing.
		p.become(stranded)
	case p.answeredItself != nil: // nobody took that call, so nobody would go back to it
		l.lose(p, stranded)
	}
	p.noteHand()
	p.openLeg()
	p.watch = keyWatch{}
	l.hold(p)
	l.dialByPlan(p, e.Number)
	return nil
}

func (e Took) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		c := l.ringing(p)
		if !p.onHook() {
			c = l.waitingCall(p)
		}
		switch {
		case c == nil || c.id != e.Call || !p.mayTake(c):
		case e.Unattended && p.state == idle:
			p.quiet = false
			l.connectUnasked(p, c)
			p.answeredItself = c
		case p.talksToCentre():
			p.signs = signs{}
			l.mix(c, p.call) // the phone has a new leg, and lets the old one go
		default:
			p.noteHand()
			p.openLeg()
			l.swap(p, c)
		}
	})
}

// mayTake reports whether a phone can answer a call without losing the centre.
func (p *phone) mayTake(c *call) bool {
	return p.call == nil || !p.call.rank.vital() || (p.call.link == nil && c.link == nil)
}

func (e Declined) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		c := l.ringing(p)
		if !p.onHook() {
			c = l.waitingCall(p)
		}
		switch {
		case p.state == monitoring && p.call.id == e.Call:
			p.become(idle)
		case c == nil || c.id != e.Call:
		case c == p.held:
			p.held = nil
		case c.kind.Routine() || (!c.seeking && !l.mayBeAlone(c)):
			c.pass(p)
		case !slices.Contains(c.declined, p):
			c.declined = append(c.declined, p)
			if c.retryAt.IsZero() {
				c.retryAt = l.now.Add(retryTime)
			}
		}
	})
}

func (c *call) retryDeclined() { c.declined, c.retryAt = nil, time.Time{} }

func (e Released) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		if p.held != nil && p.held.id == e.Call {
			p.held = nil
			return
		}
		if p.call != nil && !p.call.seeking {
			p.call.pass(p)
		}
		l.resume(p)
	})
}

// resume returns a phone to its held call, or puts it on hook.
func (l *Line) resume(p *phone) {
	if p.held != nil {
		l.join(p, p.held)
	} else {
		p.become(idle)
	}
}
