package policy

import (
	"cmp"
	"slices"
	"time"
)

// call is one call with the network, or inside the adapter.
type call struct {
	id       CallID
	kind     Kind
	incoming bool
	dialler  *phone // who placed it, if a phone did

	alerting, earlyMedia         bool // of a placed call
	answered, ended              bool
	presumed                     bool // answered only in that it has early media
	timeout, forwardAt, attendAt time.Time

	seat   *seat // nil for a local call
	queued bool
	report *report // that it was placed for
	// attended is set while the adapter answers for the people.
	attended bool
	warning  bool // of a summons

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

func (c *call) holdsWindow() bool { return c.kind.Urgent() && c.kind != MarkedCall }

// rings reports whether on-hook phones should ring for the call.
func (c *call) rings() bool { return c.seeking || !c.ringUntil.IsZero() }

// rank orders the calls that compete for a phone.
func (c *call) rank() int {
	rank := 0
	switch c.kind {
	case SummonsCall:
		rank = -2
	case MarkedCallback, MarkedCall:
		rank = 4
	case Callback:
		rank = 2
	}
	if c.seeking {
		rank++
	}
	return rank
}

// mostPressing returns the first call by rank that matches.
func (l *Line) mostPressing(match func(*call) bool) (best *call) {
	for _, c := range l.calls {
		if (best == nil || c.rank() > best.rank()) && match(c) {
			best = c
		}
	}
	return best
}

// byRank returns the calls, most pressing first and then oldest first.
func (l *Line) byRank() []*call {
	calls := slices.Clone(l.calls)
	slices.SortStableFunc(calls, func(a, b *call) int { return cmp.Compare(b.rank(), a.rank()) })
	return calls
}

func (e Progress) apply(l *Line) error {
	return l.withCall(e.Call, func(c *call) {
		if c.queued {
			return
		}
		if c.report != nil {
			l.reportProgressed(c.report, e.EarlyMedia)
		}
		c.alerting = true
		c.earlyMedia = c.earlyMedia || e.EarlyMedia
	})
}

func (e Answered) apply(l *Line) error {
	return l.withCall(e.Call, func(c *call) {
		if c.incoming || c.queued || (c.answered && !c.presumed) {
			return
		}
		// A presumed answer may have been ringback: a voice starts again.
		if r := c.report; r != nil && (!c.presumed || (r.stage == ReportPlaying && !r.NeedsAck)) {
			l.reportAnswered(r)
		}
		c.answered, c.presumed, c.timeout = true, false, never
		if forwarded := c.link; forwarded != nil && forwarded.incoming {
			l.answer(forwarded)
		}
	})
}

func (e Ended) apply(l *Line) error { return l.withCall(e.Call, l.forget) }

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
	l.forget(c)
}

// forget removes every trace of a call that is over.
func (l *Line) forget(c *call) {
	c.ended = true
	l.calls = slices.DeleteFunc(l.calls, func(other *call) bool { return other == c })
	if c.holdsWindow() {
		l.renewWindow()
	}
	c.seat.release()
	l.releaseMonitors(c)
	l.unlink(c)
	for _, p := range l.phones {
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
	if c.report != nil {
		l.reportCallEnded(c.report, c)
	}
}

// review ends a call that nobody is left for, and looks after one that waits.
func (l *Line) review(c *call) {
	if c.ended {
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
		l.freeMonitorsFor(c)
		if !c.alarmed && !l.anyPhone(func(p *phone) bool { return p.state != unplugged && l.mayOffer(c, p) }) {
			c.alarmed = true
			l.do(NoPhone{c.id})
		}
	case l.parties(c) > 0 || c.link != nil || c.scripted():
	case c.incoming && !c.answered: // it was forwarded in vain
		l.end(c, Busy)
	default:
		l.end(c, Cleared)
	}
}

// waitsForRinging reports whether the far end is kept waiting while a phone
// of ours, or the number that it was transferred to, rings.
func (c *call) waitsForRinging() bool {
	return c.seeking || (c.link != nil && c.link.progressTone() == RingbackTone)
}

// parties counts the phones that are in the call or hold it.
func (l *Line) parties(c *call) int {
	n := 0
	for _, p := range l.phones {
		if p.call == c || p.held == c {
			n++
		}
	}
	return n
}

// occupied reports whether any phone is in the call.
func (l *Line) occupied(c *call) bool {
	return l.anyPhone(func(p *phone) bool { return p.call == c })
}
