package sip

import (
	"log/slog"
	"runtime/debug"
	"sync"
	"time"
)

// queue runs functions one at a time, in order. It has no goroutine while empty.
type queue struct {
	log *slog.Logger

	mu      sync.Mutex
	tasks   []func()
	running bool
}

func (q *queue) post(task func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.tasks = append(q.tasks, task)
	if !q.running {
		q.running = true
		go q.drain()
	}
}

func (q *queue) drain() {
	for {
		q.mu.Lock()
		batch := q.tasks
		q.tasks = nil
		q.running = len(batch) > 0
		q.mu.Unlock()
		if len(batch) == 0 {
			return
		}
		for _, task := range batch {
			survive(q.log, task)
		}
	}
}

// survive runs f and reports whether it returned without a panic.
func survive(log *slog.Logger, f func()) (ok bool) {
	defer func() {
		if cause := recover(); cause != nil {
			log.Error("recovered from a panic in SIP handling", "panic", cause, "stack", string(debug.Stack()))
		}
	}()
	f()
	return true
}

// timer runs a function on a queue later. It is used only from that queue, so
// once stopped it is certain not to run. The zero value is ready.
type timer struct{ pending *time.Timer }

func (t *timer) set(q *queue, d time.Duration, f func()) {
	t.stop()
	var self *time.Timer
	self = time.AfterFunc(d, func() {
		q.post(func() {
			if t.pending == self {
				t.pending = nil
				f()
			}
		})
	})
	t.pending = self
}

func (t *timer) stop() {
	if t.pending != nil {
		t.pending.Stop()
		t.pending = nil
	}
}
