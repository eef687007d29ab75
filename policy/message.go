package policy

import (
	"slices"
	"time"
)

const (
	reportAnswerTime = time.Minute
	// With a backup line at hand, a network that says nothing gets only this long.
	reportSilenceTime = 10 * time.Second
	// So much of a long message counts as a whole pass.
	enoughOfMessage = 10 * time.Second
	// A listener who must confirm has this long after the message.
	confirmTime = 10 * time.Second
	longestHold = 2 * time.Minute
)

// telling is how far a report's message has come in its present call.
type telling struct {
	playing bool
	// sent is set after one whole pass, or at sentAt, and told after the last.
	sent, told bool
	sentAt     time.Time
	// keyed is set once the listener has pressed a key, as it must by confirmBy.
	keyed     bool
	confirmBy time.Time
	// over is set when the adapter has no more to say or to wait for.
	over bool
	// heard is the evidence that makes it delivered.
	heard bool
}

// reports returns all that a call carries, the leading one first.
func (c *call) reports() []*report {
	if c.report == nil {
		return nil
	}
	return append([]*report{c.report}, c.riders...)
}

func (r *report) hasListeners() bool { return !r.Secondary && !r.NeedsAck && !r.Silent }

// hasTalker reports whether a person has a report's call, rather than listens to it.
func (l *Line) hasTalker(c *call) bool {
	return l.anyPhone(func(p *phone) bool { return p.held == c || (p.state == talking && p.call == c.host()) })
}

func (l *Line) hasListener(c *call) bool {
	return l.anyPhone(func(p *phone) bool { return p.state == listening && p.call == c })
}

// seatListeners joins lifted dedicated phones to an answered report.
func (l *Line) seatListeners() {
	c := l.mostPressing(func(c *call) bool { return c.answered && c.report != nil && c.report.hasListeners() })
	if c == nil || l.window.hiding() {
		return
	}
	for _, p := range l.phones {
		// A withheld callback could not take the centre's caller out of a lower call.
		if !c.rank.vital() && l.window.madeEmergencyCall(p) {
			continue
		}
		if p.Dedicated && p.free() && p.digits == "" && p.presence() == attended && !l.reachingForHelp(p) {
			l.join(p, c)
			p.state = listening // [Line.letTalk] unmutes it if the message has stopped
		}
	}
}

// reviewReports works out what the far end of a report's call should be hearing.
func (l *Line) reviewReports(c *call) {
	r, talker := c.report, l.hasTalker(c)
	l.rerank(c, l.rankOfReports(c, talker))
	l.limitWaiting(c, talker)
	for _, r := range c.reports() {
		confirmed := !r.Confirm || r.keyed || l.conversing(c)
		r.heard = r.heard || (r.sent && confirmed)
	}
	switch {
	case talker:
		l.letTalk(r)
	case r.stage == ReportTalking && r.heard:
		l.alight(r, Cleared)
		return
	case r.stage == ReportTalking: // they left before they could have said anything
		l.rewind(r)
		l.reportReached(r, ReportPlaying)
	case r.over && r.Connect && l.hasListener(c):
		l.unmute(c)
		return
	default:
		l.tell(r)
	}
	if len(c.riders) > 0 && c.answered && (talker || r.told || c.riders[0].playing) {
		l.tell(c.riders[0])
	}
}

func (l *Line) rankOfReports(c *call, talker bool) Rank {
	rank := OrdinaryRank
	for _, r := range c.reports() {
		rank = min(rank, l.rankOf(r, c.number))
	}
	switch {
	case !talker:
	case rank.vital():
		return CentreRank
	case c.dialler != nil && c.dialler.Dedicated:
		return MainReportRank
	}
	return rank
}

// limitWaiting gives up on a far end that does not answer, or leaves the
// message on hold. A person waits for as long as they like.
func (l *Line) limitWaiting(c *call, talker bool) {
	switch {
	case talker || c.queued || (c.answered && !c.farHeld):
		c.timeout = never
	case !c.timeout.IsZero():
	case c.answered:
		c.timeout = l.now.Add(longestHold)
	case !c.alerting && l.routes(c.report) > 1:
		c.timeout = l.now.Add(reportSilenceTime)
	default:
		c.timeout = l.now.Add(reportAnswerTime)
	}
}

// letTalk stops the message for a person.
func (l *Line) letTalk(r *report) {
	c := r.call
	l.rewind(r)
	l.unmute(c)
	if c.answered && r.stage != ReportTalking {
		l.reportReached(r, ReportTalking)
	}
	r.heard = r.heard || l.conversing(c)
}

// cutIn lets a listener speak, who has said nothing yet.
func (l *Line) cutIn(p *phone) {
	p.state = talking
	l.awaitTalk(p)
}

func (l *Line) unmute(c *call) {
	for _, p := range l.phones {
		if p.state == listening && p.call == c {
			p.state, l.unsettled = talking, true
			l.proveTalk(p)
		}
	}
}

// tell starts, stops or concludes a report's message, as its call allows.
func (l *Line) tell(r *report) {
	switch c := r.call; {
	case r.over && (r.heard || r.confirmBy.IsZero()):
		l.alight(r, Cleared)
	case c.farHeld:
		if !r.told || !r.heard {
			l.rewind(r)
		}
	case r.playing || r.over:
	case c.answered || (c.earlyMedia && !r.NeedsAck): // some lines never signal an answer
		l.play(r)
	}
}

func (l *Line) play(r *report) {
	c := r.call
	r.playing = true
	l.do(PlayMessage{Call: c.id, Report: r.ID, Aside: r != c.report})
	if c.answered && r.stage != ReportPlaying {
		l.reportReached(r, ReportPlaying)
	}
	if c.answered && !c.presumed && !r.NeedsAck {
		r.sentAt = l.now.Add(enoughOfMessage)
	}
}

// rewind stops a message, so that it will start from its beginning.
func (l *Line) rewind(r *report) {
	if r.playing {
		l.do(StopMessage{Call: r.call.id, Aside: r != r.call.report})
	}
	r.telling = telling{sent: r.sent, keyed: r.keyed, heard: r.heard}
}

// reportAnswered starts the message again: what went before may have met ringback.
func (l *Line) reportAnswered(c *call) {
	for _, r := range c.reports() {
		if !r.NeedsAck {
			r.telling = telling{heard: r.heard, playing: r.playing && r != c.report}
			l.rewind(r)
		}
	}
}

func (l *Line) noteTold(r *report) {
	r.sent, r.sentAt, r.told = true, never, true
	if r.confirmBy.IsZero() {
		r.confirmBy = l.now.Add(confirmTime)
	}
}

// confirmTimedOut gives up on the listener's key.
func (r *report) confirmTimedOut() {
	r.confirmBy = never
	if !r.heard {
		r.over = true
	}
}

func (e Played) apply(l *Line) error {
	switch r := l.findReport(e.Report); {
	case r == nil || !r.playing || r.call.id != e.Call || !r.call.answered || r.NeedsAck:
	case e.Last:
		l.noteTold(r)
	case !r.call.presumed: // early media may be mere ringback
		r.sent, r.sentAt = true, never
	}
	return nil
}

func (e FarKey) apply(l *Line) error {
	return l.withCall(e.Call, func(c *call) {
		for _, r := range c.reports() {
			r.keyed = r.keyed || r.playing || r.told
		}
	})
}

func (e FarHeld) apply(l *Line) error {
	return l.withCall(e.Call, func(c *call) { c.farHeld = e.Held })
}

func (e MessageEnded) apply(l *Line) error {
	return l.withCall(e.Call, func(c *call) {
		switch {
		case c.kind.ownCall():
			l.end(c, Cleared)
		case c.attended:
			l.attendanceEnded(c, e.Failed)
		case c.answered:
			reports := c.reports()
			if i := slices.IndexFunc(reports, func(r *report) bool { return r.playing && e.Aside == (r != c.report) }); i >= 0 {
				l.messageEnded(reports[i], e.Failed)
			}
		}
	})
}

func (l *Line) messageEnded(r *report, failed bool) {
	if !failed {
		l.noteTold(r)
	}
	r.playing, r.over, r.sentAt = false, true, never
}
