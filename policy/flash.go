package policy

import (
	"cmp"
	"time"
)

// A phone that is put down with a call on hold rings for this long.
const recallTime = time.Minute

func (e Flashed) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		switch {
		case p.state == listening:
			l.cutMessage()
		case p.state == talking:
			l.flashInCall(p)
		case p.free():
			l.flashWhileFree(p)
		}
	})
}

func (l *Line) flashWhileFree(p *phone) {
	switch waiting := l.waitingCall(p); {
	case waiting != nil:
		l.join(p, waiting)
	case p.held != nil:
		l.join(p, p.held)
	default:
		l.giveDialTone(p)
	}
}

func (l *Line) flashInCall(p *phone) {
	if p.call.kind.Urgent() {
		return
	}
	if next := cmp.Or(l.waitingCall(p), p.held); next != nil {
		l.swap(p, next)
		return
	}
	l.hold(p)
	l.giveDialTone(p)
}

// swap puts a phone's call, if it has one, on hold and takes another.
func (l *Line) swap(p *phone, next *call) {
	if p.held == next {
		p.held = nil
	}
	l.hold(p)
	l.join(p, next)
}

// hold takes a phone out of its call. There is room for one held call; one
// that cannot be held ends when the line finds it empty.
func (l *Line) hold(p *phone) {
	current := p.call
	p.become(stranded)
	if current == nil {
		return
	}
	current.pass(p)
	sharedCallback := !current.kind.Routine() && l.occupied(current)
	if p.held == nil && current.answered && current.kind != ServiceCall && !sharedCallback {
		p.held = current
	}
}

// waitingCall returns the unanswered call that an off-hook phone is told about.
func (l *Line) waitingCall(p *phone) *call {
	return first(l.byRank(), func(c *call) bool {
		if !c.seeking || c.gate.shut || c.kind.Routine() || !l.mayOffer(c, p) {
			return false
		}
		// Only the centre itself is worth a beep in a call for help.
		return p.call == nil || p.call.incoming || !p.call.kind.Urgent() || c.kind.Urgent()
	})
}
