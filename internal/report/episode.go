package report

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/policy"
)

// State is how far a report has come with one destination.
type State string

// The states. Only the first two have work left.
const (
	Waiting    State = "waiting"
	Trying     State = "trying"
	Delivered  State = "delivered"
	Superseded State = "superseded" // only in records that earlier releases stored
	Cancelled  State = "cancelled"
	Failed     State = "failed"
	Expired    State = "expired" // too old to resume
)

// episode is a trigger's latest report. Its keys are a stored format.
type episode struct {
	Trigger  string    `json:"trigger"`
	Detail   string    `json:"detail,omitempty"`
	Accepted time.Time `json:"accepted"`
	Sensed   time.Time `json:"sensed"` // the latest signal
	// Settled is set once nothing of it is to be repeated.
	Settled bool    `json:"settled,omitempty"`
	Repeats int     `json:"repeats,omitempty"`
	Tasks   []*task `json:"tasks"`

	plan Plan
}

// task is the work of reaching one destination.
type task struct {
	Destination string    `json:"destination"`
	Unreached   string    `json:"unreached,omitempty"` // as in [Alert]
	State       State     `json:"state"`
	Since       time.Time `json:"since"`
	Attempts    int       `json:"attempts,omitempty"`
	Error       string    `json:"error,omitempty"`
	// Number is the latest that was called.
	Number string `json:"number,omitempty"`
	// Settled is set once a person here has talked to that number. Covered is for
	// a talk with somebody who may be it or ranks above it, which settles only a
	// task that is delivered.
	Settled bool `json:"settled,omitempty"`
	Covered bool `json:"covered,omitempty"`

	target   *Destination
	stumbled bool // it has failed once, so the next in order need not wait
	retryAt  time.Time
	attempt  *attempt // nil between attempts
}

// attempt is one sending, or one delivery with all its redialling.
type attempt struct {
	delivery exchange.DeliveryID
	abort    context.CancelFunc

	// The line's goroutine writes these, as it may not wait for the desk.
	progress atomic.Pointer[policy.ReportChanged]
	stumbled atomic.Bool
}

// talking reports whether a person here is in the attempt's call.
func (a *attempt) talking() bool {
	change := a.progress.Load()
	return change != nil && change.Stage == policy.ReportTalking
}

func (t *task) open() bool { return t.State == Waiting || t.State == Trying }

func (t *task) reach(state State) { t.State, t.Since = state, time.Now() }

// add queues a destination, unless the same work is in hand.
func (e *episode) add(target *Destination, unreached string) {
	fresh := &task{Destination: target.Name, Unreached: unreached, target: target}
	fresh.reach(Waiting)
	switch i := slices.IndexFunc(e.Tasks, func(t *task) bool { return t.Destination == target.Name && t.Unreached == unreached }); {
	case i < 0:
		e.Tasks = append(e.Tasks, fresh)
	case !e.Tasks[i].open():
		e.Tasks[i] = fresh
	}
}

func (e *episode) secondary(t *task) bool {
	return len(e.plan.Destinations) == 0 || t.Destination != e.plan.main()
}

// called returns the number that was last called. Earlier releases stored none,
// so there it may be any of the destination's.
func (t *task) called() []string {
	if t.Number == "" && t.State == Delivered {
		return t.target.Call.To
	}
	return []string{t.Number}
}

// wantsRepeat reports whether a voice call has ended with nobody here having heard back.
func (t *task) wantsRepeat() bool {
	return t.target != nil && t.target.Voice && !t.Settled && (t.State == Failed || (t.State == Delivered && !t.Covered))
}

// underWay reports whether the main destination is still being worked on.
func (e *episode) underWay() bool {
	return len(e.plan.Destinations) > 0 && slices.ContainsFunc(e.Tasks, func(t *task) bool {
		return t.open() && t.Unreached == "" && t.Destination == e.plan.main()
	})
}

// holds reports whether a signal belongs to this episode. A report that did not
// reach its main destination holds nothing back, and nor does a clock set back.
func (e *episode) holds(now time.Time) bool {
	lost := slices.ContainsFunc(e.Tasks, func(t *task) bool {
		return (t.State == Failed || t.State == Expired) && t.Unreached == "" && t.Destination == e.plan.main()
	})
	quiet := now.Sub(e.Sensed)
	return e.underWay() || !lost && quiet >= 0 && quiet < e.plan.Hold
}

// repeatAt returns when the voice calls are due again, or zero.
func (e *episode) repeatAt() (at time.Time) {
	if e.plan.AgainAfter == 0 || e.Settled || e.Repeats >= maxRepeats {
		return at
	}
	for _, t := range e.Tasks {
		switch due := t.Since.Add(e.plan.AgainAfter); {
		case t.target == nil || !t.target.Voice:
		case t.open():
			return time.Time{}
		case t.wantsRepeat() && due.After(at):
			at = due
		}
	}
	return at
}
