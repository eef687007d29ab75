package policy

import (
	"slices"
	"time"
)

// seenReport is a report that is not over, and the evidence that it arrived.
type seenReport struct {
	Report
	rehearsal bool
	tried     []string
	// calling is the number to which it says that it is getting through.
	calling string
	// playedIn is the latest call in which its message began.
	playedIn CallID
	// sent is set once enough of it went to a far end that was receiving.
	sent, keyed bool
	// talkedTo lists its numbers with which a person has talked in a call from here, and calledBack in a call from there.
	talkedTo, calledBack []string
}

// playback is a message that is being played. It has been heard since a time, if that is set.
type playback struct {
	on     bool
	report ReportID
	since  time.Time
}

func (c *seenCall) playback(aside bool) *playback {
	if aside {
		return &c.aside
	}
	return &c.message
}

func (o *observer) report(id ReportID, rehearsal bool) *seenReport {
	return first(o.reports, func(r *seenReport) bool { return r.ID == id && r.rehearsal == rehearsal })
}

// reportOf goes by the alphabets' rule that a real report has an ID.
func (o *observer) reportOf(id ReportID) *seenReport { return o.report(id, id == 0) }

func (o *observer) notePlay(c *seenCall, a PlayMessage) {
	p := c.playback(a.Aside)
	*p = playback{on: true, report: a.Report}
	if c.answered && !c.farHeld {
		p.since = o.now
	}
	if r := o.reportOf(a.Report); r != nil {
		c.presumed = c.presumed || (r.EarlyAnswer && c.earlyMedia)
		r.playedIn, r.keyed = c.id, r.keyed && r.playedIn == c.id
		if !r.Silent && !a.Aside {
			c.listening = false // the grant was the silent report's
		}
	}
}

func (o *observer) notePlaying(c *seenCall, p *playback) {
	if !p.since.IsZero() && o.now.Sub(p.since) >= 10*time.Second {
		p.since = time.Time{}
		o.notePass(c, p.report, false)
	}
}

func (o *observer) notePass(c *seenCall, id ReportID, last bool) {
	if r := o.reportOf(id); r != nil && !r.NeedsAck && c.receives(last) {
		r.sent = true
	}
}

func (c *seenCall) receives(whole bool) bool {
	return !c.farHeld && (c.answered || (c.presumed && whole))
}

func (o *observer) noteMessageEnded(c *seenCall, e MessageEnded) {
	p := c.playback(e.Aside)
	if r := o.reportOf(p.report); p.on && r != nil && !e.Failed && c.receives(true) {
		r.sent = true
	}
	*p = playback{}
}

func (o *observer) noteFarKey(c *seenCall) {
	for _, r := range o.reports {
		r.keyed = r.keyed || (r.Confirm && r.playedIn == c.id)
	}
}

func (o *observer) noteContact(c *seenCall) {
	for _, r := range o.reports {
		for _, number := range r.To {
			switch anyCentre := c.centre && !c.emergency; {
			case !c.incoming && c.number == number:
				r.talkedTo = withNumber(r.talkedTo, number)
			case c.incoming && (c.number == number || anyCentre):
				r.calledBack = withNumber(r.calledBack, number)
			}
		}
	}
}

// noteReportStage holds that a report ends only on evidence, on request, or in an alarm.
func (o *observer) noteReportStage(s *step, a ReportChanged) {
	r := o.report(a.ID, a.Rehearsal)
	if r == nil {
		o.breaks("report", "report %d is over, and then %s", a.ID, a.Stage)
		return
	}
	r.calling = ""
	if a.Stage == ReportDialling {
		r.calling = a.Number
	}
	switch a.Stage {
	case ReportDialling, ReportPlaying, ReportQueued, ReportTalking:
		r.tried = withNumber(r.tried, a.Number)
		return
	case ReportRedialling:
		return
	case ReportDelivered, ReportCalledBack:
		if !r.rehearsal && !o.arrived(r) {
			o.breaks("report", "report %d is %q with no evidence that it arrived", r.ID, a.Stage)
		}
	case ReportCancelled:
		if !r.rehearsal && !cancels(s.event, r.ID) {
			o.breaks("report", "report %d is cancelled, and nobody asked for that", r.ID)
		}
	}
	o.reports = slices.DeleteFunc(o.reports, func(other *seenReport) bool { return other == r })
}

func (o *observer) arrived(r *seenReport) bool {
	if (r.sent && (r.keyed || !r.Confirm)) || len(r.talkedTo) > 0 {
		return true
	}
	skipped := func(number string) bool {
		return o.emergency[number] != "" && !slices.Contains(r.tried, number) && !slices.Contains(r.calledBack, number)
	}
	return len(r.calledBack) > 0 && !slices.ContainsFunc(r.To, skipped)
}

func cancels(event Event, id ReportID) bool {
	switch e := event.(type) {
	case CancelReport:
		return e.Only == 0 || e.Only == id
	case Report:
		return e.Supersedes == id
	}
	return false
}

// longestClearing is how long a call may wait for the one that it displaced.
const longestClearing = 200 * time.Millisecond

func (o *observer) overdue(c *seenCall) bool {
	return !c.queuedAt.IsZero() && o.now.Sub(c.queuedAt) > longestClearing
}

// checkReports holds that a report waits neither for a channel nor for a call to end.
func (o *observer) checkReports() {
	for _, c := range o.calls {
		if c.kind != ReportCall {
			continue
		}
		if c.emergency && o.overdue(c) && !o.NoPreempt {
			o.breaks("report", "call %d to %s waits for a channel", c.id, c.number)
		}
		another := func(other *seenCall) bool { return other != c && other.kind == ReportCall && other.number == c.number }
		if o.anyCall(another) || !c.answered || c.farHeld || c.message.on || c.aside.on || slices.ContainsFunc(o.reports, (*seenReport).awaitsReply) {
			continue
		}
		for _, r := range o.reports {
			if r.playedIn == 0 && !r.NeedsAck && !r.rehearsal && (r.calling == c.number || (len(r.tried) == 0 && r.To[0] == c.number)) {
				o.breaks("report", "report %d is not told in call %d, which is up", r.ID, c.id)
			}
		}
	}
}

// awaitsReply reports whether a report may keep a call to itself after its message.
func (r *seenReport) awaitsReply() bool { return r.NeedsAck || r.Confirm }
