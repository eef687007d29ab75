package media

import "time"

// watchdog notices a far end that has gone without a word. Packets only note
// the time: the timer wakes once for each timeout, not once for each packet.
type watchdog struct {
	timer *time.Timer
	heard time.Time
}

// watch starts the timeout afresh, or stops it. The caller holds the lock.
func (r *receiver) watch() {
	w := &r.watchdog
	if w.timer != nil {
		w.timer.Stop()
	}
	if w.heard = time.Now(); r.watching() {
		w.timer = time.AfterFunc(r.config.Timeout, r.checkAlive)
	}
}

func (r *receiver) watching() bool { return r.config.Receive && r.config.Timeout > 0 }

func (r *receiver) checkAlive() {
	r.mu.Lock()
	left := r.config.Timeout - time.Since(r.watchdog.heard)
	dead := r.watching() && left <= 0
	if r.watching() && !dead {
		r.watchdog.timer.Reset(left)
	}
	r.mu.Unlock()
	if hook := r.framer.hooks.Load().Dead; dead && hook != nil {
		hook()
	}
}
