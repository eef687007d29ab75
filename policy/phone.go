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
	unplugged  phoneState = iota
	idle                  // on hook, ringing or not
	collecting            // at dial tone, or part of the way through a number
	refused               // its number could not be reached
	stranded              // off hook with no call: waiting in the window, busy tone outside it
	listening             // hears the report, muted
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
	// interruptedBy is the call that cut short the warning that it was hearing.
	interruptedBy *call
	// unasked is set if nobody chose to take its call. A phone that was put down
	// before unprovenUntil never had a person in it; at provenAt it has one.
	unasked                 bool
	unprovenUntil, provenAt time.Time
	// The answer to a ping that is sent at pingAt proves it sooner.
	pingAt      time.Time
	pingedAgain bool
	// midway is set if keys may have been missed since the handset was lifted.
	midway bool

	lasting
}

// lasting is the part of a phone's state that outlives its calls.
type lasting struct {
	held, overlay *call
	watch         keyWatch
	signs
	hotlineAt time.Time // when lifting it in the window dials again
	served    Service
}

// become enters a state with nothing left over from the last but what is lasting.
func (p *phone) become(state phoneState) {
	*p = phone{Phone: p.Phone, state: state, lasting: p.lasting}
	p.watch.toneChanged()
	switch state {
	case stranded:
		p.notice = WaitingTone
	case unplugged, idle:
		p.watch, p.signs = keyWatch{}, signs{}
	default:
	}
}

func (p *phone) onHook() bool {
	return p.state == unplugged || p.state == idle || p.state == monitoring
}

// has reports whether the phone is in a call or holds it.
func (p *phone) has(c *call) bool { return p.call == c || p.held == c }

// free reports whether the phone is off hook and in no call.
func (p *phone) free() bool {
	return p.state == collecting || p.state == refused || p.state == stranded
}

// leftUnproven reports whether a phone that left its call then had no person in it.
func (p *phone) leftUnproven(at time.Time) bool { return at.Before(p.unprovenUntil) }

func (e Plugged) apply(l *Line) error {
	if p := l.phone(e.Phone); p != nil && p.state == unplugged {
		p.become(idle)
		l.cutOffPlugged(p)
	}
	return nil
}

func (e Unplugged) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		// A callback seeks another phone, but this call ends with nobody having chosen that.
		if c := p.call; p.state == talking && c.rank == CentreRank && !c.incoming {
			l.do(PhoneLost{c.id, p.Name})
		}
		l.lose(p, unplugged)
	})
}

func (e Lifted) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		p.noteHand()
		if p.state == monitoring {
			l.pickUpMonitored(p)
		}
		if p.state != idle {
			l.awaitTalk(p) // it was in its call before anybody came
			return
		}
		switch c, number := l.callToPickUp(p), l.takeCutOff(p); {
		case number != "":
			l.dialEmergency(p, number)
		case c != nil:
			// Hanging up may not end a call that another phone has, so it must be possible to dial over it.
			unasked := c != l.ringing(p) || c.answered
			l.join(p, c)
			p.unasked = unasked
		case p.Dedicated && l.window.open() && !l.hotlineReady(p):
			p.become(stranded)
		default:
			l.seize(p)
		}
	})
}

// callToPickUp returns the call that lifting an on-hook phone joins.
func (l *Line) callToPickUp(p *phone) *call {
	offered := l.offered(p)
	hotline := l.hotlineReady(p) && l.callsForHelp(p, p.Hotline)
	// Whoever lifts a phone while a callback is on the line wants that callback,
	// even if that phone has stopped ringing or has been in the call before.
	callback := l.mostPressing(func(c *call) bool {
		return c.kind == MarkedCallback && !c.gate.shut && l.takesCallbacks(p) && (c.rank == CentreRank || !hotline)
	})
	switch {
	case callback != nil && (offered == nil || (!offered.seeking && comparePressing(callback, offered) < 0)):
		return callback
	case offered != nil || hotline:
		return offered
	}
	return first(l.calls, func(c *call) bool { return c.attended && l.mayOffer(c, p) })
}

// join puts a phone into a call, answering the call if need be.
func (l *Line) join(p *phone, c *call) {
	if p.held == c.host() { // a SIP phone is back on that call's leg
		p.held, p.legHeld, p.otherLegHeld = nil, p.otherLegHeld, false
	}
	p.become(talking)
	p.call, l.unsettled = c.host(), true
	if p.watch.live() && !p.watched() {
		p.watch = keyWatch{}
	}
	l.dismissAttendant(c)
	if c.seeking && c.dialler != p {
		l.answer(c)
	}
}

func (e HungUp) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		switch c := p.call; {
		case p.state == idle:
		case p.consulting() && p.held.kind.Routine():
			l.transfer(p, p.held, c)
		case p.presence() == doubtful:
			l.lose(p, idle)
		default:
			l.putDown(p, p.leftUnproven(l.now.Add(-e.Ago)))
		}
	})
}

func (l *Line) putDown(p *phone, nobodyThere bool) {
	c := p.call
	p.become(idle)
	switch {
	case c == nil:
	case !nobodyThere:
		c.pass(p)
	default:
		l.keepCallbacks(c, c.link)
	}
	switch {
	case p.held == nil:
	case p.held.awaited(): // every phone rings for it, for as long as the caller waits
		l.lose(p, idle)
	default:
		p.timeout = l.now.Add(recallTime)
	}
}

// pass leaves a phone in peace for the rest of the call.
func (c *call) pass(p *phone) {
	for _, c := range []*call{c, c.link} {
		if c != nil && !slices.Contains(c.passed, p) {
			c.passed = append(c.passed, p)
		}
	}
}

func (e Stalled) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		if p.state == idle {
			p.become(stranded)
			p.watch.wary = true // its keys have gone unheard so far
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
	case l.window.open() && p.notice != WaitingTone:
		p.notify(WaitingTone, never)
	case !l.window.open() && p.notice == WaitingTone:
		p.notify(BusyTone, l.now.Add(busyTime))
	}
}

func (l *Line) escalate(p *phone) {
	if p.notice == BusyTone {
		p.notify(HowlerTone, l.now.Add(howlerTime))
	} else {
		p.notify("", never)
	}
}

func (p *phone) notify(tone Tone, until time.Time) {
	p.notice, p.noticeUntil = tone, until
	p.watch.toneChanged()
}

func (l *Line) phoneTimedOut(p *phone) {
	switch {
	case p.state == idle: // nobody came back for the held call
		p.held, p.timeout = nil, time.Time{}
	case p.digits != "":
		l.dialByPlan(p, p.digits)
	case p.warm:
		l.dial(p, p.Hotline)
	default:
		p.become(stranded)
	}
}
