package policy

import "time"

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
	current, held := p.call, p.held
	if current.kind.Urgent() {
		return
	}
	next := l.waitingCall(p)
	if next == nil {
		next, p.held = held, nil
	}
	p.become(stranded)
	current.pass(p)
	// There is room for one held call. One that cannot be held ends when the
	// line finds it empty.
	if p.held == nil && current.answered && !l.occupied(current) {
		p.held = current
	}
	if next != nil {
		l.join(p, next)
	} else {
		l.giveDialTone(p)
	}
}

// waitingCall returns the unanswered call that an off-hook phone is told about.
func (l *Line) waitingCall(p *phone) *call {
	return first(l.byRank(), func(c *call) bool {
		if !c.seeking || c.gate.shut || c.kind == OrdinaryCall || !l.mayOffer(c, p) {
			return false
		}
		// Only the centre itself is worth a beep in a call for help.
		return p.call == nil || p.call.incoming || !p.call.kind.Urgent() || c.kind.Urgent()
	})
}
