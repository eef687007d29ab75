package policy

import (
	"slices"
	"time"
)

// call is one call with the network, or inside the adapter.
type call struct {
	id       CallID
	kind     Kind
	rank     Rank
	number   string // the far end's
	incoming bool
	dialler  *phone // who placed it, if a phone did
	backup   bool   // it goes by the backup line
	shared   bool   // another line rings for it too

	alerting, earlyMedia bool // of a placed call
	answered, ended      bool
	presumed             bool // answered only in that it has early media
	farHeld              bool
	// contacted is set once a person here has talked in it.
	contacted                    bool
	timeout, forwardAt, attendAt time.Time

	seat   *seat // nil for a local call
	queued bool
	// report leads the call, and its riders are told after it.
	report *report
	riders []*report
	// attended is set while the adapter answers for the people.
	attended            bool
	warning, autoAnswer bool // of a summons

	// seeking is set while an incoming call has not reached a person.
	seeking bool
	// ringUntil is set while other phones still ring for a call that was taken.
	ringUntil time.Time
	// passed holds the phones that have had their turn and are left in peace.
	passed []*phone
	// declined holds those that would not ring, until retryAt.
	declined []*phone
	retryAt  time.Time
	// only is the one phone that a call to an extension is for.
	only *phone
	// announced holds the phones that have had its caller ID.
	announced []*phone

	// link is another network call that shares this one's audio. Phones sit in
	// the call that is not the guest.
	link  *call
	guest bool

	gate               gate
	alarmed, comforted bool
}

func (c *call) isCallback() bool { return c.kind == Callback || c.kind == MarkedCallback }

// awaited reports whether the call is one that must reach a person, however long that takes.
func (c *call) awaited() bool { return c.incoming && !c.kind.Routine() }

// pinned reports whether a flash must not put the call on hold for a dial tone.
func (c *call) pinned() bool { return c.kind.Urgent() || (!c.incoming && c.rank.ForHelp()) }

// host returns the call in which this one's phones sit.
func (c *call) host() *call {
	if c.guest {
		return c.link
	}
	return c
}

// rings reports whether on-hook phones should ring for the call.
func (c *call) rings() bool { return c.seeking || !c.ringUntil.IsZero() }

func (e Progress) apply(l *Line) error {
	return l.withCall(e.Call, func(c *call) {
		if c.queued || c.incoming || c.answered {
			return
		}
		if !c.alerting {
			c.timeout = never // the network has spoken, so the far end gets its full time
		}
		c.alerting = true
		c.earlyMedia = c.earlyMedia || e.EarlyMedia
		if c.report != nil && c.report.EarlyAnswer && e.EarlyMedia {
			c.answered, c.presumed = true, true
		}
	})
}

func (e Answered) apply(l *Line) error {
	return l.withCall(e.Call, func(c *call) {
		if c.incoming || c.queued || (c.answered && !c.presumed) {
			return
		}
		l.reportAnswered(c)
		c.answered, c.presumed, c.timeout = true, false, never
		for _, p := range l.phones {
			if p.state == talking && p.call == c && c.rank.ForHelp() {
				l.proveTalk(p)
			}
		}
		if forwarded := c.link; forwarded != nil {
			l.answer(forwarded)
		}
	})
}

func (e Ended) apply(l *Line) error {
	return l.withCall(e.Call, func(c *call) {
		p := first(l.phones, func(p *phone) bool { return p.call == c })
		insist := c.rank == CentreRank && !c.alerting && !c.answered && c.link == nil && p != nil && c.seat.crowdedOut()
		l.forget(c, Cleared)
		if insist {
			l.callCentre(p, c.number, insisting)
		}
	})
}

// answer takes an incoming call, unless that was done before.
func (l *Line) answer(c *call) {
	c.seeking, c.gate = false, gate{}
	c.timeout, c.forwardAt, c.attendAt = never, never, never
	if !c.answered {
		c.answered = true
		l.do(Answer{c.id})
	}
}

// end clears a call from our side.
func (l *Line) end(c *call, cause Cause) {
	l.do(End{c.id, cause})
	l.forget(c, cause)
}

// forget removes every trace of a call that is over.
func (l *Line) forget(c *call, cause Cause) {
	c.ended = true
	l.calls = slices.DeleteFunc(l.calls, func(other *call) bool { return other == c })
	if l.holdsWindow(c) {
		l.renewWindow()
	}
	c.seat.release()
	l.releaseMonitors(c)
	l.unlink(c)
	// Nobody calls back on a call that was given up before it rang.
	noticed := c.alerting || c.answered || c.report != nil || l.occupied(c)
	for _, p := range l.phones {
		if noticed && l.callsHotline(c, p) {
			p.hotlineAt = l.now.Add(hotlineRest)
		}
		if p.held == c {
			p.held = nil
		}
		if p.overlay == c {
			p.overlay = nil
		}
		if p.call != c {
			continue
		}
		if c.dialler == p && !c.answered {
			l.refuse(p, BusyTone)
		} else {
			p.become(stranded)
		}
	}
	for _, r := range c.reports() {
		l.alight(r, cause)
	}
}

// review ends a call that nobody is left for, and looks after one that waits.
func (l *Line) review(c *call) {
	if c.ended {
		return
	}
	l.reviewMix(c)
	l.reviewDoubt(c)
	l.noteContact(c)
	if c.report != nil {
		l.reviewReports(c)
		return
	}
	if comfort := c.answered && c.waitsForRinging(); comfort != c.comforted {
		c.comforted = comfort
		l.do(Comfort{c.id, comfort})
	}
	switch {
	case c.kind == SummonsCall:
		l.reviewSummons(c)
	case c.kind == ExtensionCall && l.parties(c) < 2 && (!c.seeking || l.parties(c) == 0):
		l.end(c, Cleared)
	case c.seeking && c.kind.Routine():
		if cause := l.unreachable(c); cause != "" && !c.attendAt.IsZero() {
			l.attend(c)
		} else if cause != "" {
			l.end(c, cause)
		}
	case c.seeking:
		l.reviewCallback(c)
	case l.parties(c) > 0 || c.link != nil || c.attended:
	case c.incoming && !c.answered: // it was forwarded in vain
		l.end(c, Busy)
	default:
		l.end(c, Cleared)
	}
}

// waitsForRinging reports whether the far end is kept waiting while a phone
// of ours, or the number that it was transferred to, rings.
func (c *call) waitsForRinging() bool {
	return c.seeking || (c.link != nil && !c.rank.vital() && c.link.progressTone() == RingbackTone)
}

// parties counts the phones that are in the call or hold it.
func (l *Line) parties(c *call) int {
	n := 0
	for _, p := range l.phones {
		if p.has(c) {
			n++
		}
	}
	return n
}

// occupied reports whether any phone is in the call.
func (l *Line) occupied(c *call) bool {
	return l.anyPhone(func(p *phone) bool { return p.call == c })
}
