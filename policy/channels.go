package policy

import (
	"slices"
	"time"
)

const (
	// An emergency call waits this long for the network to confirm that the
	// call it displaced is over. Sent sooner, it might be refused as one too many.
	clearingTime = 200 * time.Millisecond
	warningTime  = 3 * time.Second
)

// clearing is the channel of a displaced call that the network may still count.
type clearing struct {
	call  CallID
	seat  *seat
	until time.Time
}

// followPool carries out what the pool has decided about this line's calls.
func (l *Line) followPool() {
	for _, c := range slices.Clone(l.calls) {
		switch {
		case c.queued && c.seat.is(evicted): // it lost its channel before it had used it
			c.seat.release()
			c.seat, l.unsettled = c.seat.pool.take(l, c.rank, asking), true
		case c.seat.is(evicted):
			l.preempt(c)
		case c.queued && c.seat.is(seated):
			c.queued = false
			l.do(Dial{c.id})
			for _, r := range c.reports() {
				l.reportReached(r, ReportDialling)
			}
		}
	}
}

// preempt ends a call for a higher one, and tells its phones why.
func (l *Line) preempt(c *call) {
	var phones []*phone
	for _, p := range l.phones {
		if p.call == c && p.state != monitoring {
			phones = append(phones, p)
		}
	}
	if c.seat != nil {
		c.seat.evict()
		l.clearing = append(l.clearing, clearing{c.id, c.seat, l.now.Add(clearingTime)})
		c.seat = nil
	}
	l.end(c, Displaced)
	for _, p := range phones {
		if p.call == nil {
			l.refuse(p, WarningTone)
			p.timeout = l.now.Add(warningTime)
		}
	}
}

func (e Freed) apply(l *Line) error {
	l.free(e.Call)
	return nil
}

func (l *Line) free(id CallID) {
	if i := slices.IndexFunc(l.clearing, func(c clearing) bool { return c.call == id }); i >= 0 {
		l.clearing[i].seat.release()
		l.clearing = slices.Delete(l.clearing, i, i+1)
	}
}

// Close gives the line's channels back to its pool. It must not be used again.
func (l *Line) Close() {
	for _, c := range l.calls {
		c.seat.release()
	}
	for _, c := range l.clearing {
		c.seat.release()
	}
}
