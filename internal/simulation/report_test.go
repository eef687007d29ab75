package simulation

import (
	"slices"
	"strings"
	"time"

	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/report"
)

const (
	// storeTime is how soon an accepted report must be on the disk.
	storeTime = 200 * time.Millisecond
	// wholePass leaves out the frames that an ear needs to be sure, and those of a key.
	wholePass = messageFrames - 2*steadyFrames
	// doubtTime is the 2 s between pings of a phone off hook, and the 3 s that it has to answer.
	doubtTime = 5 * time.Second
	// redialTime is how long the adapter tries before it may give up.
	redialTime = 5 * time.Minute
)

// debt is a trigger's message, which a destination is owed until there is evidence that it knows.
type debt struct {
	trigger *trigger
	destination
	since time.Time
	// unaware holds the numbers that must still be called.
	unaware []string
	frames  map[*farCall]int
	// closedAt is when the adapter was first seen to have stopped working on it.
	closedAt time.Time
}

// inHand returns the destinations that the adapter says it is still trying for a trigger.
func (w *world) inHand(t *trigger) (names []string) {
	for _, l := range w.box.Reporter().Status() {
		for _, e := range l.Episodes {
			for _, d := range e.Destinations {
				if l.Line == t.line.name && e.Trigger == t.name && (d.State == report.Waiting || d.State == report.Trying) {
					names = append(names, d.Name)
				}
			}
		}
	}
	return names
}

// fire sets a trigger off. One whose last report is still in hand promises nothing new.
func (w *world) fire(t *trigger) {
	w.note("%s's %s is set off%s", t.line.name, t.name, when(t.silent, ", silently"))
	inHand := w.inHand(t)
	repeated := slices.Contains(inHand, t.line.destinations[0].name)
	if !repeated || t.kind == config.SensorPerson {
		t.line.window.open(t.kind, t.silent)
	}
	for _, d := range t.line.destinations {
		if !repeated && !slices.Contains(inHand, d.name) {
			w.debts = append(w.debts, &debt{trigger: t, destination: d, since: time.Now(), unaware: d.numbers, frames: map[*farCall]int{}})
		}
	}
	t.activeAt = time.Now()
	w.tally[triggersFired[triggerSort{string(t.kind), t.silent}]]++
	if t.name == report.Button {
		w.must(w.box.Reporter().Press(t.line.name))
	} else {
		w.must(w.box.Reporter().Trigger(t.line.name, t.name, report.Cause{}))
	}
	w.Run(storeTime)
}

// creditReports takes what a far end has heard as evidence.
func (w *world) creditReports(c *farCall, h hearing) {
	for _, l := range w.lines {
		for _, t := range l.triggers {
			if h.has(t.message) && !c.Placed && c.number != tester {
				w.messageHeard(c, t)
			}
		}
	}
	for _, d := range w.debts {
		if !slices.Contains(d.numbers, c.number) {
			continue
		}
		if h.has(d.trigger.message) {
			d.frames[c]++
		}
		switch {
		case len(d.unaware) == 0:
		case d.frames[c] >= wholePass && (c.keyed || !d.confirm || c.hearsPerson(d.trigger.line, c.Began)): // who talks needs no key
			d.unaware = nil
			w.tallyDelivery(c, d)
		case c.hearsPerson(d.trigger.line, d.since):
			w.talked(c, d)
		}
	}
}

func (w *world) messageHeard(c *farCall, t *trigger) {
	t.line.called[c.number] = c.line
	confirms := slices.ContainsFunc(t.line.destinations, func(d destination) bool { return d.confirm })
	if confirms && c.mood == answers && !within(time.Second, c.keyedAt) {
		c.keyed, c.keyedAt = true, time.Now()
		c.SendKey('5') // two of 1 would be a command to a call that listens in
	}
}

// talked settles a debt by a conversation. A callback from one number excuses no other emergency number.
func (w *world) talked(c *farCall, d *debt) {
	d.unaware = filter(d.unaware, func(number string) bool { return c.Placed && isEmergency(number) && number != c.number })
	if len(d.unaware) == 0 {
		w.tally[reportByTalk]++
	}
}

func (w *world) tallyDelivery(c *farCall, d *debt) {
	w.tally[map[bool]feature{true: reportToCentre, false: reportToPrivate}[isEmergency(c.number)]]++
	if d.confirm {
		w.tally[reportConfirmed]++
	}
	if c.number != d.numbers[0] {
		w.tally[reportToSecond]++
	}
	if c.line == w.office {
		w.tally[reportByBackup]++
	}
}

// watchReports fails if the adapter drops a report with neither evidence nor an alarm.
func (w *world) watchReports() {
	for _, l := range w.lines {
		for _, t := range l.triggers {
			if !t.activeAt.IsZero() && len(w.inHand(t)) > 0 {
				t.activeAt = time.Now()
				l.window.mayStayOpen(window)
			}
		}
	}
	w.debts = slices.DeleteFunc(w.debts, func(d *debt) bool {
		inHand := slices.Contains(w.inHand(d.trigger), d.name)
		if !inHand {
			w.creditAttended(d)
		}
		switch {
		case len(d.unaware) == 0:
			return true
		case inHand:
			d.closedAt = time.Time{}
		case w.givenUp(d):
			w.tally[reportGivenUp]++
			return true
		case d.closedAt.IsZero():
			d.closedAt = time.Now()
		case !within(signalTime, d.closedAt):
			w.failReport(d, "was dropped at %.3f", w.clock(d.closedAt))
		}
		return false
	})
}

// creditAttended takes the evidence that the rules of delivery allow without audio: a callback
// for which a person lifted a phone, or a call with a phone that froze too lately to be doubtful.
func (w *world) creditAttended(d *debt) {
	l := d.trigger.line
	justFrozen := slices.ContainsFunc(w.analog, func(p *analogPhone) bool {
		return p.line == l && p.frozen() && p.wire.frozeOffHook && within(doubtTime+time.Second, p.wire.frozenAt)
	})
	for _, c := range w.centre.calls {
		lifted := c.Placed && slices.ContainsFunc(l.phones, func(p telephone) bool { return !p.state().liftedAt.Before(c.Began) })
		// A caller who gives up as the phone is lifted never learns of the answer.
		attended := (justFrozen && c.Answered) || (lifted && (c.Answered || c.Ended))
		if attended && len(d.unaware) > 0 && c.reachable() && slices.Contains(d.numbers, c.number) {
			w.talked(c, d)
		}
	}
}

func (w *world) givenUp(d *debt) bool {
	return slices.ContainsFunc(w.alarms, func(a alarm) bool {
		return a.at.Sub(d.since) >= redialTime && slices.Contains(d.numbers, a.number) && strings.Contains(a.text, "was not heard")
	})
}

func (w *world) failReport(d *debt, format string, at float64) {
	w.fail("report", "%s's, accepted at %.3f, "+format+" with no alarm and no evidence from %v", d.trigger.name, w.clock(d.since), at, d.unaware)
}

func (w *world) reportsSettled() bool { return len(w.debts) == 0 }

// checkReports: once the far ends are willing, every report arrives.
func (w *world) checkReports() {
	w.note("everybody on the network is willing")
	w.centre.cooperate(farEnds...)
	// Calls that rank higher may hold the channels, each in turn.
	for range 12 {
		if w.RunUntil(signalTime, w.reportsSettled) {
			return
		}
		w.centreClears()
	}
	w.failReport(w.debts[0], "is still owed at %.3f", w.clock(time.Now()))
}

// checkGivingUp: a report that nobody will take ends in an alarm.
func (w *world) checkGivingUp() {
	for _, p := range w.phones() {
		p.hangUp()
	}
	w.centreClears()
	for _, number := range farEnds {
		w.centre.moods[number] = away
	}
	w.fire(w.lobby.triggers[0])
	if !w.RunUntil(12*redialTime, w.reportsSettled) {
		w.failReport(w.debts[0], "is still being tried at %.3f", w.clock(time.Now()))
	}
}
