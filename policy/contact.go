package policy

import "slices"

// noteContact draws the consequences, once, of a person here having talked in
// a callback or a call for help. A call that nobody took proves nothing.
func (l *Line) noteContact(c *call) {
	if c.contacted || !c.rank.ForHelp() || (c.incoming && c.kind.Routine()) || !l.conversing(c) {
		return
	}
	c.contacted = true
	number, numbering := l.partyTo(c), l.config.Numbering
	l.do(Contacted{Number: number, Rank: c.rank})
	for _, r := range slices.Clone(l.reports) {
		switch {
		case r.NeedsAck || r.call == c || slices.Contains(r.earlier, c):
		case numbering.lists(r.tried, number):
			l.excuse(r, number)
		case c.rank == CentreRank && !l.window.calledCentre() && !r.Secondary && !numbering.among(numbering.Emergency, c.number):
			l.excuse(r, r.number) // the destination has called from a number of its own
		}
	}
}

// conversing reports whether a person here and the far end can hear each other.
func (l *Line) conversing(c *call) bool {
	return c.answered && !c.presumed && !c.farHeld && l.anyPhone(func(p *phone) bool { return p.speaksIn(c) })
}

// partyTo returns the number under which the line has called a call's far end,
// or "". A centre that calls from another number is the one that was called,
// if only one was.
func (l *Line) partyTo(c *call) string {
	if !c.incoming {
		return c.number
	}
	numbering := l.config.Numbering
	if m, ok := l.markOf(c.number); ok {
		return m.Number
	}
	centres := slices.DeleteFunc(slices.Clone(l.window.Marks), func(m Mark) bool { return !m.Rank.vital() })
	if c.rank == CentreRank && len(centres) == 1 && !numbering.among(numbering.Emergency, c.number) {
		return centres[0].Number
	}
	return ""
}

// excuse stops a report whose destination knows of the emergency. An attempt
// that is under way may finish, and other emergency numbers are still called.
func (l *Line) excuse(r *report, number string) {
	numbering := l.config.Numbering
	left := slices.DeleteFunc(slices.Clone(r.To), func(to string) bool {
		return !numbering.isEmergency(to) || numbering.Same(to, number)
	})
	if len(left) > 0 {
		r.To, r.turn, r.cutShort = left, 0, 0
		return
	}
	r.calledBack = true
	switch {
	case r.call == nil:
		l.reportReached(r, ReportCalledBack)
	case r.call.queued:
		l.alight(r, Cleared)
	}
}
