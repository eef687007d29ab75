package policy

import (
	"slices"
	"time"
)

const (
	// A refused caller hears why for this long before the phone counts as left
	// off hook.
	refusalTime = 10 * time.Second
	// Outside the window, a phone left off hook hears busy tone, then the
	// howler, and is then locked out in silence.
	busyTime   = 30 * time.Second
	howlerTime = time.Minute
)

type phoneState uint8

const (
	unplugged phoneState = iota
	idle                 // on hook, ringing or not
	dialling             // at dial tone, or part of the way through a number
	refused              // its number could not be reached
	stranded             // off hook with no call: waiting in the window, busy tone outside it
	listening            // hears the report, muted
	talking
	monitoring // on hook, with its microphone in a call
)

type phone struct {
	Phone
	state   phoneState
	digits  string
	deaf    bool // its speaker is off while it is monitored
	warm    bool // its timeout dials the hotline
	timeout time.Time
	// notice is the tone of a phone that is refused or left off hook, and
	// noticeUntil is when the next one follows.
	notice      Tone
	noticeUntil time.Time
	call        *call
	overlay     *call
	// interruptedBy is the call that cut short the warning that it was hearing.
	interruptedBy *call
	held          *call
	// A phone that was put down by this time never had a person in its call.
	unprovenUntil time.Time
	served        Service
}

// become enters a state with nothing left over from the last, except a held call
// and a warning.
func (p *phone) become(state phoneState) {
	*p = phone{Phone: p.Phone, state: state, held: p.held, overlay: p.overlay, served: p.served}
	if state == stranded {
		p.notice = WaitingTone
	}
}

// free reports whether the phone is off hook and in no call.
func (p *phone) free() bool {
	return p.state == dialling || p.state == refused || p.state == stranded
}

// leftUnproven reports whether a phone that left its call then had no person in it.
func (p *phone) leftUnproven(at time.Time) bool {
	return !p.unprovenUntil.IsZero() && at.Before(p.unprovenUntil)
}

func (e Plugged) apply(l *Line) error {
	if p := l.phone(e.Phone); p != nil && p.state == unplugged {
		p.become(idle)
	}
	return nil
}

func (e Unplugged) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		c, nobodyThere := p.call, p.leftUnproven(l.now.Add(-e.Ago))
		p.held = nil
		p.become(unplugged)
		if nobodyThere && e.Ago > 0 {
			l.seekAgain(c)
		}
	})
}

func (e Lifted) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		if p.state == monitoring {
			l.pickUpMonitored(p)
		}
		if p.state != idle {
			return
		}
		switch c := l.callToPickUp(p); {
		case c != nil:
			l.join(p, c)
		case p.Dedicated && l.window.open():
			p.become(stranded)
		default:
			l.seize(p)
		}
	})
}

// callToPickUp returns the call that lifting an on-hook phone joins.
func (l *Line) callToPickUp(p *phone) *call {
	ringing := l.ringing(p)
	// Whoever lifts a phone while the centre is on the line wants the centre,
	// even if that phone has stopped ringing or has been in the call before.
	centre := l.mostPressing(func(c *call) bool {
		return c.kind == MarkedCallback && !c.gate.shut && l.takesCallbacks(p)
	})
	if centre != nil && (ringing == nil || (!ringing.seeking && ringing.kind != MarkedCallback)) {
		return centre
	}
	if ringing == nil {
		return first(l.calls, func(c *call) bool { return c.attended && l.mayOffer(c, p) })
	}
	return ringing
}

// join puts a phone into a call, answering the call if need be.
func (l *Line) join(p *phone, c *call) {
	if p.held == c {
		p.held = nil
	}
	p.become(talking)
	p.call = c
	l.dismissAttendant(c)
	if c.seeking && c.dialler != p {
		l.answer(c)
	}
}

func (e HungUp) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		if p.state == idle {
			return
		}
		if p.consulting() && p.call.kind.Routine() && p.held.kind.Routine() {
			l.transfer(p, p.held, p.call)
			return
		}
		c := p.call
		nobodyThere := p.leftUnproven(l.now.Add(-e.Ago))
		p.become(idle)
		switch {
		case nobodyThere:
			l.seekAgain(c)
		case c != nil:
			c.pass(p)
		}
		if p.held != nil {
			p.timeout = l.now.Add(recallTime)
		}
	})
}

// pass leaves a phone in peace for the rest of the call.
func (c *call) pass(p *phone) {
	if !slices.Contains(c.passed, p) {
		c.passed = append(c.passed, p)
	}
}

func (e Stalled) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		if p.state == idle {
			p.become(stranded)
		}
	})
}

// refuse tells a phone that its number cannot be reached.
func (l *Line) refuse(p *phone, tone Tone) {
	p.become(refused)
	p.notice, p.timeout = tone, l.now.Add(refusalTime)
}

// watchOffHook starts the tones for a handset that was left off, and stops them
// in the window, where that handset may be somebody's way to be reached.
func (l *Line) watchOffHook(p *phone) {
	switch {
	case p.state != stranded:
	case l.window.open():
		p.notice, p.noticeUntil = WaitingTone, time.Time{}
	case p.notice == WaitingTone:
		p.notice, p.noticeUntil = BusyTone, l.now.Add(busyTime)
	}
}

func (l *Line) escalate(p *phone) {
	if p.notice == BusyTone {
		p.notice, p.noticeUntil = HowlerTone, l.now.Add(howlerTime)
	} else {
		p.notice, p.noticeUntil = "", time.Time{}
	}
}

func (l *Line) phoneTimedOut(p *phone) {
	switch {
	case p.state == idle: // nobody came back for the held call
		p.held, p.timeout = nil, time.Time{}
	case p.state == dialling && p.digits != "":
		l.dialByPlan(p, p.digits)
	case p.warm:
		l.dial(p, p.Hotline)
	default:
		p.become(stranded)
	}
}
