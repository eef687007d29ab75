package policy

// reportProgressed plays the message into early media, since some lines never
// signal an answer. If one does come, the message starts again.
func (l *Line) reportProgressed(r *report, earlyMedia bool) {
	c := r.call
	if !c.alerting && !c.answered {
		c.timeout = l.now.Add(reportAnswerTime)
	}
	switch {
	case !earlyMedia || c.earlyMedia || c.answered:
	case r.EarlyAnswer:
		c.answered, c.presumed, c.timeout = true, true, never
		l.reportAnswered(r)
	case !r.NeedsAck:
		l.do(PlayMessage{c.id, r.ID})
	}
}

func (l *Line) reportAnswered(r *report) {
	l.do(PlayMessage{r.call.id, r.ID})
	l.reportReached(r, ReportPlaying)
}

// scripted reports whether the adapter itself is a party to the call.
func (c *call) scripted() bool {
	return c.attended || (c.report != nil && c.report.stage != ReportTalking)
}

// seatListeners joins lifted dedicated phones to an answered report.
func (l *Line) seatListeners() {
	r := first(l.reports, func(r *report) bool {
		return r.call != nil && r.call.answered && !r.Secondary && !r.NeedsAck && !r.Silent
	})
	if r == nil {
		return
	}
	for _, p := range l.phones {
		if p.Dedicated && p.free() && p.digits == "" {
			l.join(p, r.call)
			if r.stage == ReportPlaying {
				p.state = listening
			}
		}
	}
}

// cutMessage lets the phones in a report speak at once.
func (l *Line) cutMessage(r *report) {
	l.do(StopMessage{r.call.id})
	l.connectListeners(r)
}

func (l *Line) connectListeners(r *report) {
	for _, p := range l.phones {
		if p.state == listening && p.call == r.call {
			p.state = talking
		}
	}
	l.releaseMonitors(r.call)
	l.reportReached(r, ReportTalking)
}

func (e MessageEnded) apply(l *Line) error {
	return l.withCall(e.Call, func(c *call) {
		if c.kind.ownCall() {
			l.end(c, Cleared)
		}
		if !c.scripted() || !c.answered {
			return
		}
		l.releaseMonitors(c)
		switch r := c.report; {
		case r == nil:
			if c.attended = false; e.Failed && c.isCallback() {
				l.seekAgain(c)
			}
		case r.Connect && l.occupied(c):
			l.connectListeners(r)
		default:
			r.finished = !e.Failed
			l.end(c, Cleared)
		}
	})
}
