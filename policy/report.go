package policy

import (
	"errors"
	"slices"
	"time"
)

const (
	reportAnswerTime = time.Minute
	redialPause      = 2 * time.Second
	// Japanese acceptance tests want a fire reporter to redial for five minutes.
	redialTime = 5 * time.Minute
)

// report is an accepted press of the button, until it is over.
type report struct {
	to        []string
	connect   bool
	rehearsal bool

	stage    ReportStage
	attempts int
	call     *call
	redialAt time.Time
	giveUpAt time.Time
	// calledBack is set once the centre has shown that it knows of the emergency.
	calledBack bool
}

func (e Report) apply(l *Line) error {
	if len(e.To) == 0 {
		return errors.New("a report needs a number")
	}
	if l.report != nil && !l.report.rehearsal {
		return nil // pressing twice must not restart the message
	}
	l.abandonReport()
	l.startReport(&report{to: e.To, connect: e.Connect, giveUpAt: l.now.Add(redialTime)})
	return nil
}

func (e Rehearse) apply(l *Line) error {
	if l.config.Numbering.MayReachEmergency(e.To) {
		return ErrEmergencyNumber
	}
	if l.windowHeld() && !l.window.Rehearsal {
		return ErrBusy
	}
	l.abandonReport()
	if e.To == "" {
		l.expectCallback(true)
		return nil
	}
	// A rehearsal dials once: the tester wants to see a fault, not outlast it.
	l.startReport(&report{to: []string{e.To}, connect: e.Connect, rehearsal: true, giveUpAt: l.now})
	return nil
}

func (l *Line) startReport(r *report) {
	l.report = r
	l.expectCallback(r.rehearsal)
	l.dialReport()
}

func (r *report) number() string { return r.to[(r.attempts-1)%len(r.to)] }

func (l *Line) dialReport() {
	r := l.report
	r.attempts++
	r.redialAt = time.Time{}
	l.window.noteDialled(r.number())
	r.call = l.place(r.number(), ReportCall, nil)
	r.call.timeout = l.now.Add(reportAnswerTime)
	l.reportReached(ReportDialling)
}

func (l *Line) reportReached(stage ReportStage) {
	r := l.report
	r.stage = stage
	l.do(ReportChanged{Stage: stage, Number: r.number(), Attempt: r.attempts, Rehearsal: r.rehearsal})
	if stage.Final() {
		l.report = nil
	}
}

func (l *Line) reportAnswered() {
	l.do(PlayMessage{l.report.call.id})
	l.reportReached(ReportPlaying)
}

// reportNeeds reports whether a call is kept up for the message's sake.
func (l *Line) reportNeeds(c *call) bool {
	return l.report != nil && l.report.call == c && l.report.stage != ReportTalking
}

// seatListeners joins lifted dedicated phones to an answered report.
func (l *Line) seatListeners() {
	r := l.report
	if r == nil || r.call == nil || !r.call.answered {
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

// cutMessage lets the listeners speak at once.
func (l *Line) cutMessage() {
	l.do(StopMessage{l.report.call.id})
	l.connectListeners()
}

func (l *Line) connectListeners() {
	for _, p := range l.phones {
		if p.state == listening {
			p.state = talking
		}
	}
	l.reportReached(ReportTalking)
}

func (e MessageEnded) apply(l *Line) error {
	return l.withCall(e.Call, func(c *call) {
		switch {
		case !l.reportNeeds(c) || !c.answered:
		case l.report.connect && l.occupied(c):
			l.connectListeners()
		default:
			l.end(c, Cleared)
		}
	})
}

func (l *Line) reportCallEnded(c *call) {
	r := l.report
	r.call = nil
	switch {
	case c.answered:
		l.reportReached(ReportDelivered)
	case r.calledBack:
		l.reportReached(ReportCalledBack)
	case !l.now.Before(r.giveUpAt) && r.attempts >= len(r.to):
		l.reportReached(ReportFailed)
	default:
		r.redialAt = l.now.Add(redialPause)
		l.reportReached(ReportRedialling)
	}
}

// stopRedialling lets an attempt that is under way finish, and makes no more.
func (l *Line) stopRedialling() {
	if r := l.report; r != nil {
		r.calledBack = true
		if r.call == nil {
			l.reportReached(ReportCalledBack)
		}
	}
}

// Cancelling leaves the window open: centres call back on aborted calls.
func (CancelReport) apply(l *Line) error {
	if l.report != nil && l.report.stage != ReportTalking {
		l.abandonReport()
	}
	return nil
}

func (l *Line) abandonReport() {
	r := l.report
	if r == nil {
		return
	}
	l.reportReached(ReportCancelled)
	if slices.Contains(l.calls, r.call) {
		l.end(r.call, Cleared)
	}
}
