package report

import (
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
	for _, t := range e.Tasks {
		if t.State == Waiting && (!held || t.Unreached != "") {
			d.begin(e, t)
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

// begin starts a task, unless the same people are being called already. A
// sensor's call then yields to the button's, and queues behind another sensor's.
func (d *desk) begin(e *episode, t *task) {
	if e.Trigger != Button {
		for other, rival := range d.tasks {
			if other != e && rival.State == Trying && sameListener(t.target, rival.target) {
				if other.Trigger == Button {
					t.reach(Superseded)
				}
				return
			}
		}
	}
	t.reach(Trying)
}

// supersede ends the sensors' calls to the people whom the button is calling.
// It returns one of them, whose call the button's may take over.
func (d *desk) supersede(pressed *task) (inherited exchange.DeliveryID) {
	for e, t := range d.tasks {
		if e.Trigger == Button || !t.open() || !sameListener(pressed.target, t.target) {
			continue
		}
		if inherited == 0 && t.attempt != nil {
			inherited, t.attempt = t.attempt.delivery, nil
		}
		d.abort(t)
		t.reach(Superseded)
		go d.wake() // its episode may have had its turn in this pass
	}
	return inherited
}

func (d *desk) repeat(e *episode) {
	e.Repeats++
	d.publish(exchange.Alarm, "no callback came for the report of %s: reporting again (%d of %d)", e.Trigger, e.Repeats, maxRepeats)
	for _, t := range e.Tasks {
		if t.target != nil && t.target.Voice && t.State != Superseded {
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
