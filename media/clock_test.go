package media

import (
	"sync/atomic"
	"testing"
	"time"
)

type counter struct {
	atomic.Int64
	onTick func(n int64)
}

func (c *counter) Tick() {
	if n := c.Add(1); c.onTick != nil {
		c.onTick(n)
	}
}

func TestClockIsIdempotentAndReentrant(t *testing.T) {
	withClock(t, func(t *testing.T, c *Clock) {
		first, second := new(counter), new(counter)
		first.onTick = func(n int64) {
			if n == 3 {
				c.Add(second)
				c.Remove(first)
				c.Remove(first)
			}
		}
		c.Add(first)
		c.Add(first)
		ticks(10)
		c.Remove(second)
		expectIdle(t, c)

		second.onTick = func(int64) { c.Close() }
		c.Add(second)
		ticks(5)
		c.Add(first)
		ticks(5)
		if first.Load() != 3 || second.Load() != 8 {
			t.Errorf("ticked %d and %d times, want 3 and 8", first.Load(), second.Load())
		}
	})
}

func TestLateClockCatchesUpWithinABound(t *testing.T) {
	for stall, want := range map[time.Duration]int64{150 * time.Millisecond: 100, time.Second: 61} {
		withClock(t, func(t *testing.T, c *Clock) {
			slow := &counter{onTick: func(n int64) {
				if n == 1 {
					time.Sleep(stall)
				}
			}}
			c.Add(slow)
			if ticks(100); slow.Load() != want {
				t.Errorf("%d ticks in 2 s with a stall of %v, want %d", slow.Load(), stall, want)
			}
		})
	}
}
