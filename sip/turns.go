package sip

import "time"

// The first registrations of many lines are spread out, as a server would drop
// most of a burst of thousands, or ban its source. Refreshes keep the spacing.
const (
	turnsAtOnce = 100
	turnSpacing = time.Millisecond
)

// turns hands out times that are turnSpacing apart, after turnsAtOnce of them.
type turns struct{ last time.Time }

// take returns how long the next in line must wait.
func (t *turns) take(now time.Time) time.Duration {
	if rested := now.Add(-turnsAtOnce * turnSpacing); t.last.Before(rested) {
		t.last = rested
	}
	t.last = t.last.Add(turnSpacing)
	return max(0, t.last.Sub(now))
}

// start makes the first attempt when the line's turn comes.
func (r *registration) start() {
	agent := r.acc.agent
	wait := agent.lines.turns.take(time.Now())
	if wait == 0 {
		r.attempt()
		return
	}
	r.queued = true
	r.next.set(&agent.queue, wait, r.attempt)
	// The server may still hold a binding from before a restart, and call it.
	r.acc.locate(func(error) {})
}

// jumpQueue registers a line that is needed before its turn.
func (r *registration) jumpQueue() {
	if r != nil && r.queued && !r.acc.closed {
		r.attempt()
	}
}
