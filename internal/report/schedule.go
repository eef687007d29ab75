package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/ata/ata/internal/exchange"
)

const (
	// In order, a destination holds up the next for no longer than this.
	headStart  = 15 * time.Second
	maxRepeats = 3
)

// advance starts all that is due, and sets the timer for the rest.
func (d *desk) advance() {
	var next time.Time
	due := func(at time.Time) bool {
		if !at.After(time.Now()) {
			return true
		}
		if next.IsZero() || at.Before(next) {
			next = at
		}
		return false
	}
	for _, e := range d.Episodes {
		if at := e.repeatAt(); !at.IsZero() && due(at) {
			d.repeat(e)
		}
		d.advanceEpisode(e, due)
	}
	d.wakeAt(next)
}

func (d *desk) advanceEpisode(e *episode, due func(time.Time) bool) {
	held := false
	for _, t := range d.inTurn(e) {
		if t.State == Waiting && (!held || t.Unreached != "") {
			t.reach(Trying)
		}
		if t.State != Trying {
			continue
		}
		if t.attempt == nil && due(t.retryAt) {
			d.try(e, t)
		}
		if e.plan.InOrder && t.Unreached == "" && !t.stumbled && !due(t.Since.Add(headStart)) {
			held = true
		}
	}
}

// inTurn returns the tasks in the order of their starting. Of calls that start
// together the highest goes first, so that it need not displace the others.
func (d *desk) inTurn(e *episode) []*task {
	if e.plan.InOrder {
		return e.Tasks
	}
	return slices.SortedStableFunc(slices.Values(e.Tasks), func(a, b *task) int { return cmp.Compare(d.rank(e, a), d.rank(e, b)) })
}

func (d *desk) repeat(e *episode) {
	e.Repeats++
	d.publish(exchange.Alarm, "no callback was answered for the report of %s: reporting again (%d of %d)", e.Trigger, e.Repeats, maxRepeats)
	for _, t := range e.Tasks {
		if t.wantsRepeat() {
			e.add(t.target, "")
		}
	}
}

// wakeAt replaces the timer; the zero time sets none.
func (d *desk) wakeAt(at time.Time) {
	if d.timer != nil {
		d.timer.Stop()
	}
	if !at.IsZero() {
		d.timer = time.AfterFunc(time.Until(at), d.wake)
	}
}
