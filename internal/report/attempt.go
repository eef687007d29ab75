package report

import (
	"context"
	"errors"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/policy"
)

// The limits of what the line does not redial by itself.
const (
	sendTime   = 30 * time.Second
	retryPause = 4 * time.Second
	retryTime  = 5 * time.Minute
)

func (d *desk) try(e *episode, t *task) {
	t.attempt = new(attempt)
	t.Attempts++
	if t.target.Send != nil {
		d.send(e, t)
	} else {
		d.call(e, t)
	}
}

func (d *desk) send(e *episode, t *task) {
	ctx, cancel := context.WithTimeout(context.Background(), sendTime)
	a, send := t.attempt, t.target.Send
	a.abort = cancel
	alert := Alert{Trigger: e.Trigger, Detail: e.Detail, Time: e.Accepted, Unreached: t.Unreached}
	go func() {
		defer cancel()
		d.conclude(e, t, a, send(ctx, alert))
	}()
}

// conclude takes an attempt's result, unless it has been aborted meanwhile.
func (d *desk) conclude(e *episode, t *task, a *attempt, err error) {
	d.do(func() {
		switch {
		case t.attempt != a:
		case err != nil:
			d.retry(e, t, err)
		default:
			t.attempt, t.Error = nil, ""
			t.reach(Delivered)
			d.publish(exchange.ReportSent, "%s to %s", e.Trigger, t.Destination)
		}
	})
}

func (d *desk) call(e *episode, t *task) {
	a, delivery := t.attempt, t.target.Call
	// The trigger had its say on the window's silence when it was accepted.
	delivery.Silent, delivery.Trigger, delivery.Again = e.plan.Silent, e.plan.Trigger, true
	delivery.Secondary = e.secondary(t)
	delivery.Progress = func(change policy.ReportChanged) {
		a.stumbled.CompareAndSwap(false, change.Stage == policy.ReportRedialling)
		a.progress.Store(&change)
		go d.wake()
	}
	var err error
	if a.delivery, err = d.config.Line.Deliver(delivery); err != nil {
		go d.conclude(e, t, a, err)
	}
}

// followCalls catches up with what the line has said of each call.
func (d *desk) followCalls() {
	for e, t := range d.tasks {
		a := t.attempt
		if a == nil || a.progress.Load() == nil {
			continue
		}
		change := a.progress.Load()
		// A talk with one number of a list settles no other.
		t.Settled = (t.Settled && t.Number == change.Number) || change.Stage == policy.ReportCalledBack
		t.Attempts, t.Number, t.stumbled = change.Attempt, change.Number, t.stumbled || a.stumbled.Load()
		switch change.Stage {
		case policy.ReportDelivered, policy.ReportCalledBack:
			t.attempt, t.Error = nil, ""
			t.reach(Delivered)
		case policy.ReportFailed: // the line has raised the alarm
			t.Error = "the calls did not get through"
			d.giveUp(e, t, Failed)
		case policy.ReportCancelled: // not from here, so the report still stands
			d.retry(e, t, errors.New("the line dropped the call"))
		default:
		}
	}
}

func (d *desk) retry(e *episode, t *task, err error) {
	if t.Error == "" {
		d.publish(exchange.ReportDelayed, "%s to %s: %s", e.Trigger, t.Destination, plain(err.Error()))
	}
	t.attempt, t.stumbled, t.Error, t.retryAt = nil, true, plain(err.Error()), time.Now().Add(retryPause)
	if time.Since(t.Since) >= retryTime {
		d.abandon(e, t, Failed)
	}
}

// abandon gives up as loudly as the line does for a call.
func (d *desk) abandon(e *episode, t *task, state State) {
	d.publish(exchange.ReportProgress, "%s", policy.ReportFailed)
	what := "the report of " + e.Trigger
	if t.Unreached != "" {
		what = "the news that " + t.Unreached + " missed " + what
	}
	d.publish(exchange.Alarm, "%s did not reach %s: %s", what, t.Destination, t.Error)
	d.giveUp(e, t, state)
}

// giveUp ends a task, and tells the other destinations that can be told.
func (d *desk) giveUp(e *episode, t *task, state State) {
	t.attempt = nil
	t.reach(state)
	if t.Unreached != "" {
		return // bad news of bad news would never end
	}
	for i, other := range e.plan.Destinations {
		if other.Send != nil && other.Name != t.Destination {
			e.add(&e.plan.Destinations[i], t.Destination)
		}
	}
}

func (d *desk) abort(t *task) {
	switch a := t.attempt; {
	case a == nil:
	case a.abort != nil:
		a.abort()
	default:
		d.config.Line.Withdraw(a.delivery)
	}
	t.attempt = nil
}
