package main

import (
	"io"
	"log/slog"
	"sync"
	"time"
)

const (
	logBacklog   = 4 << 20 // bytes: several lines for each of 10,000 lines starting
	logFlushTime = time.Second
)

// logQueue writes the log behind, so that a stalled pipe or disk holds up no
// call. Lines that do not fit are dropped, and their number is logged.
type logQueue struct {
	out io.Writer

	mu      sync.Mutex
	waiting []byte
	dropped int
	drained chan struct{} // nil unless a goroutine is writing
}

func newLogQueue(out io.Writer) *logQueue { return &logQueue{out: out} }

func (q *logQueue) Write(line []byte) (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.waiting)+len(line) > logBacklog {
		q.dropped++
	} else {
		q.waiting = append(q.waiting, line...)
	}
	if q.drained == nil {
		q.drained = make(chan struct{})
		go q.drain()
	}
	return len(line), nil
}

func (q *logQueue) drain() {
	for text, dropped := q.take(); len(text)+dropped > 0; text, dropped = q.take() {
		_, _ = q.out.Write(text) // there is nowhere to report a failure
		if dropped > 0 {
			slog.New(slog.NewTextHandler(q.out, nil)).Warn("the log was not being read", "lines_dropped", dropped)
		}
	}
}

// take empties the queue. If it was empty already, the caller must stop draining.
func (q *logQueue) take() (text []byte, dropped int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	text, dropped = q.waiting, q.dropped
	q.waiting, q.dropped = nil, 0
	if len(text)+dropped == 0 {
		close(q.drained)
		q.drained = nil
	}
	return text, dropped
}

// close gives the last lines a moment to get out.
func (q *logQueue) close() {
	q.mu.Lock()
	drained := q.drained
	q.mu.Unlock()
	if drained != nil {
		select {
		case <-drained:
		case <-time.After(logFlushTime):
		}
	}
}
