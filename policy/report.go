package policy

import (
	"errors"
	"slices"
)

// report is an accepted [Report], until it is over.
type report struct {
	Report
	rehearsal bool

	stage  ReportStage
	number string // of the latest attempt
	call   *call
	// earlier holds the talks that had begun before it, and were yet to be proven.
	earlier []*call
	telling
	redialling
}

func (l *Line) findReport(id ReportID) *report {
	return first(l.reports, func(r *report) bool { return r.ID == id })
}

func (e Report) apply(l *Line) error {
	if len(e.To) == 0 {
		return errors.New("a report needs a number")
	}
	l.abandonRehearsal()
	if l.findReport(e.ID) != nil {
		return nil // pressing twice must not restart the message
	}
	l.expectCallback(Expect{Silent: e.Silent, Trigger: e.Trigger, Again: e.Again})
	r := &report{Report: e, redialling: redialling{giveUpAt: l.now.Add(redialTime)}}
	l.reports = append(l.reports, r)
	for _, p := range l.phones {
		if p.presence() == attended && !p.provenAt.IsZero() {
			r.earlier = append(r.earlier, p.call)
		}
	}
	switch old := l.findReport(e.Supersedes); {
	case e.Supersedes == 0 || old == nil || old == r:
		l.dialReport(r)
	case old.call != nil && l.config.Numbering.lists(r.To, old.number) && !old.NeedsAck && !r.NeedsAck:
		// Nobody should hang up on the centre in order to call it again.
		l.board(r, old.call)
		if !old.stage.Final() { // one that was heard is delivered as it is overtaken
			l.withdraw(old)
		}
	default:
		l.withdraw(old)
		l.dialReport(r)
	}
	return nil
}

func (e Rehearse) apply(l *Line) error {
	if l.config.Numbering.MayReachEmergency(e.To) {
		return ErrEmergencyNumber
	}
	if l.windowHeld() && !l.window.Rehearsal {
		return ErrBusy
	}
	l.abandonRehearsal()
	l.openWindow(true)
	l.seatDedicated()
	if e.To != "" {
		r := &report{Report: Report{To: []string{e.To}, Connect: e.Connect}, rehearsal: true}
		l.reports = append(l.reports, r)
		l.dialReport(r)
	}
	return nil
}

// rankOf returns what a report is worth in a call to a number.
func (l *Line) rankOf(r *report, number string) Rank {
	if r.rehearsal {
		return RehearsalRank
	}
	listeningIn := r.Silent && r.told && r.heard
	return l.config.Numbering.ReportRank(number, r.Secondary || listeningIn)
}

// voiceCallTo returns a report's call to a number, if a person listens there.
func (l *Line) voiceCallTo(number string) *call {
	return first(l.calls, func(c *call) bool {
		return c.report != nil && !c.report.NeedsAck && l.config.Numbering.Same(c.number, number)
	})
}

// dialReport makes a report's next attempt: in a call that is up, or in a new one.
func (l *Line) dialReport(r *report) {
	number, backup := l.nextRoute(r)
	c := l.voiceCallTo(number)
	if c == nil || r.NeedsAck {
		c = l.placeReport(number, l.rankOf(r, number), backup)
	}
	l.board(r, c)
}

// board puts a report on a call. The first on it leads, and the rest are told
// after it, unless a person's own alarm comes upon a lesser one.
func (l *Line) board(r *report, c *call) {
	r.call, r.number, r.telling, r.redialAt = c, c.number, telling{}, never
	r.attempts++
	if !l.config.Numbering.lists(r.tried, c.number) {
		r.tried = append(r.tried, c.number)
	}
	l.markReport(r)
	if c.queued {
		l.reportReached(r, ReportQueued)
	} else {
		l.reportReached(r, ReportDialling)
	}
	switch lead := c.report; {
	case lead == nil:
		c.report = r
	case l.overtakes(r, lead):
		l.rewind(lead)
		l.lead(c, r)
		c.riders = slices.Insert(c.riders, 0, lead)
		if lead.heard {
			l.alight(lead, Cleared)
		}
	default:
		c.riders = append(c.riders, r)
	}
}

func (l *Line) overtakes(r, lead *report) bool {
	if r.Trigger != ByPerson || l.hasTalker(lead.call) {
		return false
	}
	if r.Silent {
		return lead.Trigger != ByPerson && !l.hasListener(lead.call)
	}
	return lead.Trigger != ByPerson || lead.Silent
}

// lead gives a call to another of its reports.
func (l *Line) lead(c *call, r *report) {
	l.rewind(r)
	c.riders = slices.DeleteFunc(c.riders, func(other *report) bool { return other == r })
	c.report, l.unsettled = r, true
	l.releaseMonitors(c)
	for _, p := range l.phones {
		if p.state == listening && p.call == c && !r.hasListeners() {
			p.become(stranded)
		}
	}
}

// detach takes a report off its call, which goes on for whoever else needs it.
func (l *Line) detach(r *report) {
	c := r.call
	switch {
	case c.ended:
	case r != c.report:
		l.rewind(r)
		c.riders = slices.DeleteFunc(c.riders, func(other *report) bool { return other == r })
	case len(c.riders) > 0:
		l.rewind(r)
		l.lead(c, c.riders[0])
	case l.hasTalker(c):
		l.rewind(r)
		c.report = nil
	default:
		c.report = nil
		l.end(c, Cleared)
	}
	r.call = nil
}

func (l *Line) markReport(r *report) {
	m := Mark{Number: r.number, Rank: l.config.Numbering.ReportRank(r.number, r.Secondary), Backup: r.call.backup}
	if r.rehearsal {
		m.Rank, m.Until = RehearsalRank, l.now.Add(rehearsalWindow)
	}
	l.mark(m)
}

func (l *Line) reportReached(r *report, stage ReportStage) {
	l.announce(r, ReportChanged{Stage: stage})
}

func (l *Line) announce(r *report, change ReportChanged) {
	r.stage = change.Stage
	change.ID, change.Number, change.Attempt, change.Rehearsal = r.ID, r.number, r.attempts, r.rehearsal
	l.do(change)
	if r.stage.Final() {
		l.reports = slices.DeleteFunc(l.reports, func(other *report) bool { return other == r })
	}
}

// Cancelling leaves the window open: centres call back on aborted calls.
func (e CancelReport) apply(l *Line) error {
	// Latest first, so that a call is not handed to a report that is about to go.
	for _, r := range slices.Backward(slices.Clone(l.reports)) {
		if e.Only == 0 || e.Only == r.ID {
			l.withdraw(r)
		}
	}
	return nil
}

// withdraw leaves a report alone once a person has spoken in it.
func (l *Line) withdraw(r *report) {
	// Nobody wants it sent again, so a talk that has only just begun will do.
	begun := func(p *phone) bool { return p.call == r.call && p.presence() == attended }
	if r.stage == ReportTalking && !r.call.presumed && !r.call.farHeld && l.anyPhone(begun) {
		r.heard = true
	}
	if r.stage != ReportTalking || !r.heard {
		l.abandon(r)
	}
}

func (l *Line) abandonRehearsal() {
	switch r := first(l.reports, func(r *report) bool { return r.rehearsal }); {
	case r == nil:
	case r.call != nil && !r.call.queued:
		l.preempt(r.call) // the network must let go of it before its channel is used again
	default:
		l.abandon(r)
	}
}

func (l *Line) abandon(r *report) {
	l.reportReached(r, ReportCancelled)
	if r.call != nil {
		l.detach(r)
	}
}
