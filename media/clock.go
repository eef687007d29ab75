package media

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// maxCatchUp bounds the burst of ticks that follows a stall. Time lost beyond
// it stays lost: no far end would buffer that much.
const maxCatchUp = 10 * FrameTime

// Ticker is work that recurs every 20 ms. Tickers must be comparable, as
// pointers are.
type Ticker interface {
	Tick()
}

// Clock calls its tickers every 20 ms, in turn, from one goroutine. When it
// runs late it catches up, so that audio keeps real time. An empty clock has
// neither goroutine nor timer.
//
// Its methods are idempotent and never wait for a tick, so they may be called
// from inside Tick and under any lock. A tick that has begun may still reach a
// ticker after Remove or Close returns.
type Clock struct {
	stop    chan struct{}
	onPanic atomic.Pointer[func(error)]

	mu      sync.Mutex
	tickers []Ticker
	index   map[Ticker]int
	changed bool
	running bool
	closed  bool
}

// NewClock returns an empty clock.
func NewClock() *Clock {
	return &Clock{stop: make(chan struct{}), index: make(map[Ticker]int)}
}

// Add has t called from the next tick on.
func (c *Clock) Add(t Ticker) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, present := c.index[t]; present || c.closed {
		return
	}
	c.index[t] = len(c.tickers)
	c.tickers = append(c.tickers, t)
	c.changed = true
	if !c.running {
		c.running = true
		go c.run(time.Now().Add(FrameTime))
	}
}

// Remove stops calling t.
func (c *Clock) Remove(t Ticker) {
	c.mu.Lock()
	defer c.mu.Unlock()
	i, present := c.index[t]
	if !present {
		return
	}
	last := len(c.tickers) - 1
	c.tickers[i] = c.tickers[last]
	c.index[c.tickers[i]] = i
	c.tickers = slices.Delete(c.tickers, last, last+1)
	delete(c.index, t)
	c.changed = true
}

// Close stops the clock for good.
func (c *Clock) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return
	}
	c.closed, c.changed, c.tickers, c.index = true, true, nil, nil
	close(c.stop)
}

func (c *Clock) run(due time.Time) {
	timer := time.NewTimer(time.Until(due))
	defer timer.Stop()
	var round []Ticker
	for {
		select {
		case <-timer.C:
		case <-c.stop:
			return
		}
		if round = c.nextRound(round); len(round) == 0 {
			return
		}
		for _, t := range round {
			c.tick(t)
		}
		due = due.Add(FrameTime)
		if late := time.Since(due); late > maxCatchUp {
			due = due.Add(late - maxCatchUp)
		}
		timer.Reset(time.Until(due))
	}
}

// nextRound refreshes the goroutine's own copy of the tickers, which lets it
// call them without the lock. An empty round ends the goroutine.
func (c *Clock) nextRound(round []Ticker) []Ticker {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.changed {
		clear(round)
		round = append(round[:0], c.tickers...)
		c.changed = false
	}
	c.running = len(round) > 0
	return round
}
