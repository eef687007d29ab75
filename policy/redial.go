package policy

import (
	"slices"
	"time"
)

const (
	redialPause = 2 * time.Second
	// Centres do cut a message short in order to call back.
	callbackPause = 5 * time.Second
	// A number that cuts this many calls short has had its turn.
	cutShortLimit = 3
	// Japanese acceptance tests want a fire reporter to redial for five minutes.
	redialTime = 5 * time.Minute
	// A stranger who stays on the line holds a redial back no longer than this.
	longestPause = 5 * time.Minute
)

// redialling is where a report stands in its list of numbers.
type redialling struct {
	attempts int
	// turn counts the routes that have had their chance, round and round the list.
	turn      int
	cutShort  int
	tried     []string
	redialAt  time.Time
	giveUpAt  time.Time
	displaced bool
	// calledBack is set once the destination has shown that it knows of the emergency.
	calledBack bool
}

// routes counts the ways to reach each of a report's numbers.
func (l *Line) routes(r *report) int {
	if l.config.Backup != nil && !r.rehearsal {
		return 2
	}
	return 1
}

// nextRoute takes each number in turn, by the line and then by its backup.
func (l *Line) nextRoute(r *report) (number string, backup bool) {
	routes := l.routes(r)
	return r.To[r.turn/routes%len(r.To)], routes == 2 && (r.turn%2 == 1) != r.BackupFirst
}

// alight ends a report's attempt, and decides what comes of the report.
func (l *Line) alight(r *report, cause Cause) {
	c := r.call
	if r.rehearsal && l.window.open() {
		l.markReport(r) // its five minutes count from now
	}
	// Early media may be mere ringback, and a call that was left on hold has had its time.
	cutShort := c.answered && !c.presumed && !r.NeedsAck && cause == Cleared
	l.detach(r)
	r.telling = telling{heard: r.heard}
	switch {
	case r.heard:
		l.reportReached(r, ReportDelivered)
	case r.calledBack:
		l.reportReached(r, ReportCalledBack)
	case cause == Displaced && r.rehearsal:
		l.reportReached(r, ReportCancelled)
	case cause == Displaced:
		if !r.displaced { // only once, or two reports could keep each other alive for ever
			r.displaced, r.giveUpAt = true, l.now.Add(redialTime)
		}
		l.redialAfter(r, redialPause, false)
	case cutShort:
		l.noteCutShort(r)
	default:
		r.turn, r.cutShort = r.turn+1, 0
		if l.exhausted(r) {
			l.reportReached(r, ReportFailed)
		} else {
			l.redialAfter(r, redialPause, false)
		}
	}
}

func (l *Line) noteCutShort(r *report) {
	r.cutShort = (r.cutShort + 1) % cutShortLimit
	if routes := l.routes(r); r.cutShort == 0 {
		r.turn = (r.turn/routes + 1) * routes
	}
	l.redialAfter(r, callbackPause, r.cutShort == 0)
}

func (l *Line) redialAfter(r *report, pause time.Duration, cutShort bool) {
	r.redialAt = l.now.Add(pause)
	l.announce(r, ReportChanged{Stage: ReportRedialling, CutShort: cutShort})
}

// exhausted reports whether time is up and every route has had a chance. A
// rehearsal dials once: the tester wants to see a fault, not outlast it.
func (l *Line) exhausted(r *report) bool {
	return r.rehearsal || (!l.now.Before(r.giveUpAt) && r.turn >= len(r.To)*l.routes(r))
}

// redialDue returns when a report calls again.
func (l *Line) redialDue(r *report) time.Time {
	if r.redialAt.IsZero() || !slices.ContainsFunc(l.calls, func(c *call) bool { return l.pauses(c, r) }) {
		return r.redialAt
	}
	return r.redialAt.Add(longestPause)
}

// pauses reports whether a callback may yet make a redial needless: it is with
// a stranger who may be the centre, or with a phone that has to show a person.
func (l *Line) pauses(c *call, r *report) bool {
	numbering := l.config.Numbering
	number, _ := l.nextRoute(r)
	if !c.awaited() || r.NeedsAck || !numbering.lists(r.tried, number) {
		return false
	}
	proving := l.anyPhone(func(p *phone) bool { return p.call == c && p.presence() == attended && !p.provenAt.IsZero() })
	if c.rank == UnknownCallerRank {
		return numbering.isEmergency(number) && (proving || (c.contacted && !c.seeking))
	}
	return proving && numbering.Same(l.partyTo(c), number)
}

func (l *Line) redial(r *report) {
	r.giveUpAt = r.giveUpAt.Add(l.now.Sub(r.redialAt)) // a pause is not trying
	if l.exhausted(r) && (r.rehearsal || r.cutShort == 0) {
		l.reportReached(r, ReportFailed)
	} else {
		l.dialReport(r)
	}
}
