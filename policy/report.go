package policy

import (
	"errors"
	"slices"
	"time"
)

const (
	reportAnswerTime = time.Minute
	// With a backup line at hand, a network that says nothing gets only this long.
	reportSilenceTime = 10 * time.Second
	redialPause       = 2 * time.Second
	// Japanese acceptance tests want a fire reporter to redial for five minutes.
	redialTime = 5 * time.Minute
)

// report is an accepted [Report], until it is over.
type report struct {
	Report
	rehearsal bool

	stage    ReportStage
	attempts int
	number   string // of the latest attempt
	call     *call
	redialAt time.Time
	giveUpAt time.Time
	// finished is set once the message has run to its end on the present call.
	finished bool
	// calledBack is set once the centre has shown that it knows of the emergency.
	calledBack bool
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
	l.expectCallback(false, e.Silent)
	r := &report{Report: e, giveUpAt: l.now.Add(redialTime)}
	l.reports = append(l.reports, r)
	if old := l.findReport(e.Supersedes); e.Supersedes == 0 || old == nil || !l.takeOver(r, old) {
		l.dialReport(r)
	}
	return nil
}

// takeOver ends an older report, and keeps its call if that goes to the right
// place: nobody should hang up on the centre in order to call it again.
func (l *Line) takeOver(r, old *report) bool {
	c := old.call
	if c == nil || !slices.Contains(r.To, old.number) || old.NeedsAck || r.NeedsAck {
		l.withdraw(old)
		return false
	}
	talking := old.stage == ReportTalking
	r.call, r.number, r.attempts, r.stage, c.report = c, old.number, 1, old.stage, r
	l.reportReached(old, ReportCancelled)
	if c.answered && !talking {
		l.reportAnswered(r)
	} else {
		l.reportReached(r, r.stage)
	}
	return true
}

func (e Rehearse) apply(l *Line) error {
	if l.config.Numbering.MayReachEmergency(e.To) {
		return ErrEmergencyNumber
	}
	if l.windowHeld() && !l.window.Rehearsal {
		return ErrBusy
	}
	l.abandonRehearsal()
	l.expectCallback(true, false)
	if e.To != "" {
		// A rehearsal dials once: the tester wants to see a fault, not outlast it.
		r := &report{Report: Report{To: []string{e.To}, Connect: e.Connect}, rehearsal: true, giveUpAt: l.now}
		l.reports = append(l.reports, r)
		l.dialReport(r)
	}
	return nil
}

// routes counts the ways to reach each of a report's numbers.
func (l *Line) routes(r *report) int {
	if l.config.Backup != nil && !r.rehearsal {
		return 2
	}
	return 1
}

// dialReport tries each number in turn, by the line and then by its backup.
func (l *Line) dialReport(r *report) {
	routes := l.routes(r)
	backup := routes == 2 && (r.attempts%2 == 1) != r.BackupFirst
	r.number = r.To[r.attempts/routes%len(r.To)]
	r.attempts++
	r.redialAt, r.finished = time.Time{}, false
	l.window.noteDialled(r.number, backup)
	r.call = l.placeReport(r.number, backup)
	if r.call.report = r; r.call.queued {
		l.reportReached(r, ReportQueued)
	} else {
		l.reportDialled(r)
	}
}

func (l *Line) reportDialled(r *report) {
	r.call.timeout = l.now.Add(reportAnswerTime)
	if l.routes(r) > 1 {
		r.call.timeout = l.now.Add(reportSilenceTime)
	}
	l.reportReached(r, ReportDialling)
}

func (l *Line) reportReached(r *report, stage ReportStage) {
	r.stage = stage
	l.do(ReportChanged{ID: r.ID, Stage: stage, Number: r.number, Attempt: r.attempts, Rehearsal: r.rehearsal})
	if stage.Final() {
		l.reports = slices.DeleteFunc(l.reports, func(other *report) bool { return other == r })
	}
}

func (l *Line) reportCallEnded(r *report, c *call) {
	r.call = nil
	// Early media may be mere ringback, so there only the whole message counts.
	heard := r.finished || (!r.NeedsAck && c.answered && (!c.presumed || r.stage == ReportTalking))
	switch {
	case heard:
		l.reportReached(r, ReportDelivered)
	case r.calledBack:
		l.reportReached(r, ReportCalledBack)
	case !l.now.Before(r.giveUpAt) && r.attempts >= len(r.To)*l.routes(r):
		l.reportReached(r, ReportFailed)
	default:
		r.redialAt = l.now.Add(redialPause)
		l.reportReached(r, ReportRedialling)
	}
}

// stopRedialling takes a marked callback as proof that a report is known. An
// attempt that is under way may finish. One destination does not speak for another.
func (l *Line) stopRedialling(e Incoming) {
	for _, r := range slices.Clone(l.reports) {
		if r.NeedsAck || (!l.config.Numbering.among(r.To, e.From) && (r.Secondary || !l.fromCentre(e))) {
			continue
		}
		if r.calledBack = true; r.call == nil {
			l.reportReached(r, ReportCalledBack)
		}
	}
}

// Cancelling leaves the window open: centres call back on aborted calls.
func (e CancelReport) apply(l *Line) error {
	for _, r := range slices.Clone(l.reports) {
		if e.Only == 0 || e.Only == r.ID {
			l.withdraw(r)
		}
	}
	return nil
}

// withdraw leaves a report alone once a person is speaking in it.
func (l *Line) withdraw(r *report) {
	if r.stage != ReportTalking {
		l.abandon(r)
	}
}

func (l *Line) abandonRehearsal() {
	if r := first(l.reports, func(r *report) bool { return r.rehearsal }); r != nil {
		l.abandon(r)
	}
}

func (l *Line) abandon(r *report) {
	l.reportReached(r, ReportCancelled)
	if c := r.call; c != nil {
		c.report = nil
		l.end(c, Cleared)
	}
}
