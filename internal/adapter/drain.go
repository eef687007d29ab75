package adapter

import (
	"context"
	"time"
)

const drainPoll = 100 * time.Millisecond

// Drain returns once no emergency call, report or callback is up, or when
// shutdown_wait has passed. Everything goes on working meanwhile. A node of a
// cluster first hands its idle lines over.
func (a *Adapter) Drain() {
	a.leaveCluster()
	line, busy := a.exchange.InEmergency()
	if !busy {
		return
	}
	limit := time.Duration(a.shutdownWait.Load())
	a.log.Warn("waiting for an emergency call to end; a second signal stops at once", "line", line, "at_most", limit)
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	for ; busy; line, busy = a.exchange.InEmergency() {
		select {
		case <-time.After(drainPoll):
		case <-ctx.Done():
			a.log.Error("shutdown_wait has passed: ending an emergency call", "line", line)
			return
		}
	}
}
