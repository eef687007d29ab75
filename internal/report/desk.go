package report

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/policy"
)

const maxDetail = 200 // characters

// desk holds one line's reports.
type desk struct {
	store  Store
	status atomic.Pointer[Reporting]

	mu     sync.Mutex
	config LineConfig
	record
	saved  []byte
	timer  *time.Timer
	closed bool
}

// do makes a change, then starts whatever is due and stores the result. It
// reports false if the desk has closed.
func (d *desk) do(change func()) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return false
	}
	d.followCalls()
	change()
	d.save() // before the line is asked for anything
	d.advance()
	d.save()
	d.status.Store(d.describe())
	return true
}

func (d *desk) wake() { d.do(func() {}) }

func (d *desk) close() {
	d.wake() // a call that has just been delivered must not be made again
	d.mu.Lock()
	defer d.mu.Unlock()
	d.shut()
}

// shut needs the lock.
func (d *desk) shut() {
	d.closed = true
	d.wakeAt(time.Time{})
	for _, t := range d.tasks {
		d.abort(t)
	}
}

// tasks visits every task.
func (d *desk) tasks(yield func(*episode, *task) bool) {
	for _, e := range d.Episodes {
		for _, t := range e.Tasks {
			if !yield(e, t) {
				return
			}
		}
	}
}

// configure gives later attempts the new settings. What has been taken out of
// the file keeps the old ones until it is done.
func (d *desk) configure(config LineConfig) {
	d.config = config
	for e, t := range d.tasks {
		if plan := config.Plans[e.Trigger]; len(plan.Destinations) > 0 {
			e.plan = plan
		}
		if target := e.plan.destination(t.Destination); target != nil {
			t.target = target
		}
	}
	d.Episodes = slices.DeleteFunc(d.Episodes, func(e *episode) bool {
		_, known := config.Plans[e.Trigger]
		return !known && !slices.ContainsFunc(e.Tasks, (*task).open)
	})
}

func (d *desk) publish(kind exchange.EventKind, format string, args ...any) {
	d.config.Line.Publish(exchange.Event{Kind: kind, Detail: fmt.Sprintf(format, args...)})
}

func (d *desk) episode(trigger string) *episode {
	if i := slices.IndexFunc(d.Episodes, func(e *episode) bool { return e.Trigger == trigger }); i >= 0 {
		return d.Episodes[i]
	}
	return nil
}

func (d *desk) press() error {
	if len(d.config.Plans[Button].Destinations) == 0 {
		return exchange.ErrNoReport
	}
	if e := d.episode(Button); e == nil || !e.underWay() {
		d.accept(Button, "")
	} else {
		d.expect(e)
	}
	return nil
}

func (d *desk) sense(sensor string, cause Cause) (Outcome, error) {
	if sensor == Button || len(d.config.Plans[sensor].Destinations) == 0 {
		return "", fmt.Errorf("the sensor %.64q is %w", sensor, ErrUnknown)
	}
	detail, now := plain(cause.Detail), time.Now()
	if d.Manual {
		d.publish(exchange.SensorIgnored, "%s", label(sensor, detail))
		return Ignored, nil
	}
	if e := d.episode(sensor); e != nil && e.holds(now) {
		e.Sensed = now
		if e.plan.Trigger == policy.ByPerson {
			d.expect(e)
		}
		return Repeated, nil
	}
	d.accept(sensor, detail)
	return Accepted, nil
}

// accept begins an episode, which inherits the unfinished work of the last.
func (d *desk) accept(trigger, detail string) {
	e := d.episode(trigger)
	if e == nil {
		e = new(episode)
		d.Episodes = append(d.Episodes, e)
	}
	now, unfinished := time.Now(), slices.DeleteFunc(e.Tasks, func(t *task) bool { return !t.open() })
	*e = episode{Trigger: trigger, Detail: detail, Accepted: now, Sensed: now, Tasks: unfinished, plan: d.config.Plans[trigger]}
	for i := range e.plan.Destinations {
		e.add(&e.plan.Destinations[i], "")
	}
	// Inherited work must not stand before the main call.
	place := func(t *task) int {
		return slices.IndexFunc(e.plan.Destinations, func(d Destination) bool { return d.Name == t.Destination })
	}
	slices.SortStableFunc(e.Tasks, func(a, b *task) int { return place(a) - place(b) })
	d.publish(exchange.ReportAccepted, "%s", label(trigger, detail))
	d.expect(e)
}

// expect gives a trigger its say on the window. A person has that at every
// press, even one that starts no new report.
func (d *desk) expect(e *episode) {
	d.config.Line.ExpectCallback(policy.Expect{Silent: e.plan.Silent, Trigger: e.plan.Trigger})
}

func (d *desk) cancel() {
	for e, t := range d.tasks {
		e.Settled = true
		if t.open() {
			state := Cancelled
			if t.attempt != nil && t.attempt.talking() {
				state = Delivered
			}
			d.abort(t)
			t.reach(state)
		}
	}
	d.config.Line.CancelReport()
}

// contacted calls off the repeats that a conversation has made needless.
func (d *desk) contacted(contact policy.Contacted) {
	isParty := func(number string) bool { return d.config.Numbering.Same(number, contact.Number) }
	for e, t := range d.tasks {
		switch {
		case t.target == nil || !contact.Rank.Above(policy.RehearsalRank):
		case slices.ContainsFunc(t.called(), isParty):
			t.Settled = true
		case contact.Number == "" || contact.Rank.Above(d.rank(e, t)):
			t.Covered = true
		}
	}
}

// rank returns what a task's best call is worth.
func (d *desk) rank(e *episode, t *task) policy.Rank {
	rank := policy.OrdinaryRank
	if t.target != nil {
		for _, number := range t.target.Call.To {
			rank = min(rank, d.config.Numbering.ReportRank(number, e.secondary(t)))
		}
	}
	return rank
}

func (d *desk) setAutomatic(on bool, by string) {
	d.Manual = !on
	state := "off"
	if on {
		state = "on"
	}
	d.publish(exchange.AutomaticSet, "%s, by %s", state, plain(by))
}

func label(trigger, detail string) string {
	if detail == "" {
		return trigger
	}
	return trigger + ": " + detail
}

// plain makes outside text fit to store and show.
func plain(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsGraphic(c) {
			return c
		}
		return ' '
	}, fmt.Sprintf("%.*s", maxDetail, text))
}
