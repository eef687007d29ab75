package policy

import (
	"time"
)

const (
	// A phone that is put down with a call on hold rings for this long.
	recallTime = time.Minute
	// A flash is known only at its end, up to this long after it began.
	flashTime = 1500 * time.Millisecond
)

func (e Flashed) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		if p.onHook() {
			return
		}
		p.noteHand()
		p.watch = keyWatch{}
		if p.free() {
			l.flashWhileFree(p)
		} else {
			l.flashInCall(p)
		}
	})
}

func (l *Line) flashWhileFree(p *phone) {
	switch waiting := l.waitingCall(p); {
	case waiting != nil:
		l.join(p, waiting)
	case p.held != nil:
		l.join(p, p.held)
	case p.Dedicated && l.window.open():
		l.seize(p)
	default:
		l.giveDialTone(p)
	}
}

func (l *Line) flashInCall(p *phone) {
	switch waiting := l.waitingCall(p); {
	case l.now.Before(p.unprovenUntil.Add(flashTime)): // it began before this callback was connected
	case waiting != nil && p.talksToCentre():
		l.mix(p.call, waiting)
	case waiting != nil:
		l.swap(p, waiting)
	case p.state == listening:
		l.cutIn(p)
	case p.call.rank.vital():
	case p.consulting() && p.call.answered:
		l.merge(p.held, p.call) // a three-way call
	case p.held != nil:
		l.swap(p, p.held)
	case p.call.pinned():
	case p.call.link != nil:
		l.end(p.call.link, Cleared) // drops the party that was added
	default:
		l.hold(p)
		l.giveDialTone(p)
	}
}

// talksToCentre reports whether a phone has a call that it must not leave for
// another. One that only listens to a report has not.
func (p *phone) talksToCentre() bool { return p.state == talking && p.call.rank.vital() }

// mix puts two calls with the centre into one conversation, so that neither is lost.
func (l *Line) mix(host, guest *call) {
	if host.link != nil || guest.link != nil {
		return
	}
	for _, c := range []*call{host, guest} {
		if c.seeking {
			l.answer(c)
		}
	}
	l.link(host, guest)
}

// reviewMix parts two mixed calls when the last person has left them. They are
// not to go on talking to each other, as transferred calls do.
func (l *Line) reviewMix(c *call) {
	if other := c.link; other != nil && c.rank.vital() && l.parties(c.host()) == 0 {
		guest := c.host().link
		c.link, other.link, guest.guest = nil, nil, false
		l.do(Bridge{guest.id, guest.id})
	}
}

// consulting reports whether the phone held a call in order to place its
// present one, and the two could be joined.
func (p *phone) consulting() bool {
	return p.call.mayMerge() && p.held.mayMerge() && p.call.dialler == p && p.call.id > p.held.id
}

// swap puts a phone's call, if it has one, on hold and takes another.
func (l *Line) swap(p *phone, next *call) {
	if p.held == next {
		p.held = nil
	}
	l.hold(p)
	l.join(p, next)
	l.awaitTalk(p) // leaving the other call may release a redial that displaces this one
}

// hold takes a phone out of its call. There is room for one held call, the
// higher. A callback that cannot be held seeks again, and any other call ends
// when the line finds it empty.
func (l *Line) hold(p *phone) {
	current, held, spoke := p.call, p.held, p.state == talking
	p.become(stranded)
	if current == nil {
		return
	}
	if !current.seeking {
		current.pass(p)
	}
	switch {
	case !spoke || !current.answered || current.kind.ownCall():
	case current.report != nil && !current.report.heard: // its message must go on
	case !current.kind.Routine() && l.occupied(current):
	case p.held == nil || current.rank.Above(p.held.rank):
		p.held = current
	}
	l.keepCallbacks(current, held)
}

// waitingCall returns the unanswered call that an off-hook phone is told about.
func (l *Line) waitingCall(p *phone) *call {
	return l.mostPressing(func(c *call) bool {
		if (!c.seeking && !l.mayBeAlone(c)) || c.gate.shut || !l.mayOffer(c, p) || p.has(c.host()) {
			return false
		}
		if c.kind.Routine() {
			return p.hearsWaiting(c)
		}
		// Only the centre itself is worth a beep in a call with the centre.
		return p.call == nil || !p.call.rank.vital() || c.rank == CentreRank
	})
}

// mayHearWaiting reports whether a new ordinary call may interrupt the phone's.
func (p *phone) mayHearWaiting() bool {
	c := p.call
	return p.CallWaiting && p.state == talking && p.held == nil && c.answered && c.link == nil &&
		!c.rank.ForHelp() && !c.kind.ownCall()
}

// hearsWaiting lets a call go on waiting when the phone's own call ends first.
func (p *phone) hearsWaiting(c *call) bool {
	return p.mayHearWaiting() || (p.state == stranded && (p.served.Waiting == c.id || p.interruptedBy == c))
}
