package rig

import (
	"context"
	"testing/synctest"
	"time"
)

// Patience is how long the rig waits for anything.
const Patience = 30 * time.Second

const pollPeriod = 2 * time.Millisecond

// Soon returns a context that ends after [Patience].
func (r *Rig) Soon() context.Context {
	ctx, cancel := context.WithTimeout(r.T.Context(), Patience)
	r.T.Cleanup(cancel)
	return ctx
}

// Until waits until something holds.
func (r *Rig) Until(what string, holds func() bool) {
	r.T.Helper()
	r.Within(Patience, what, holds)
}

// Within is [Rig.Until] with a limit of the test's own.
func (r *Rig) Within(limit time.Duration, what string, holds func() bool) {
	r.T.Helper()
	end := time.Now().Add(limit)
	for r.Pass(0); !holds(); r.Pass(pollPeriod) {
		if !time.Now().Before(end) {
			r.T.Fatalf("waited %v in vain until %s", limit, what)
		}
	}
}

// Pass lets time pass. In virtual time, all that was due by then has been done when it returns.
func (r *Rig) Pass(d time.Duration) {
	time.Sleep(d)
	if r.Network != nil {
		synctest.Wait()
	}
}

// takeFrom waits for an entry of a journal, and takes it.
func takeFrom[T any](r *Rig, j *Journal[T], what string, match func(T) bool) (found T) {
	r.T.Helper()
	r.Until(what, func() (ok bool) {
		found, ok = j.Take(match)
		return ok
	})
	return found
}
