package media

import (
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// recorder is an ear that keeps what it hears.
type recorder struct {
	mu     sync.Mutex
	frames []Frame
}

func (r *recorder) WriteFrame(f *Frame) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.frames = append(r.frames, *f)
}

// take returns the first sample of each frame heard since the last call.
func (r *recorder) take() (levels []int16) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, f := range r.frames {
		levels = append(levels, f[0])
	}
	r.frames = nil
	return levels
}

func (r *recorder) expect(t *testing.T, want ...int16) {
	t.Helper()
	if got := r.take(); !slices.Equal(got, want) {
		t.Errorf("heard %v, want %v", got, want)
	}
}

type sinkFunc func(*Frame)

func (s sinkFunc) WriteFrame(f *Frame) { s(f) }

func level(value int16) *Frame { return (*Frame)(slices.Repeat([]int16{value}, FrameSamples)) }

func hum(value int16, frames int) Source { return Clip(level(value)[:]).Repeat(frames, 0) }

func ticks(n int) {
	time.Sleep(time.Duration(n) * FrameTime)
	synctest.Wait()
}

// withClock runs a test in virtual time.
func withClock(t *testing.T, test func(*testing.T, *Clock)) {
	synctest.Test(t, func(t *testing.T) {
		c := NewClock()
		defer c.Close()
		test(t, c)
	})
}

func expectIdle(t *testing.T, c *Clock) {
	t.Helper()
	ticks(1)
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.running {
		t.Errorf("the clock runs, with %d tickers", len(c.tickers))
	}
}

func gather(c *Clock, n int) (room *Room, parties []*Party, ears []*recorder) {
	room = NewRoom(c)
	for i := range n {
		ears = append(ears, new(recorder))
		parties = append(parties, NewParty(c, ears[i]))
		parties[i].Join(room)
	}
	return room, parties, ears
}

func TestTwoPartiesNeedNoClock(t *testing.T) {
	withClock(t, func(t *testing.T, c *Clock) {
		_, p, ear := gather(c, 2)
		p[0].WriteFrame(level(1))
		p[1].WriteFrame(level(2))
		ear[0].expect(t, 2)
		ear[1].expect(t, 1)
		p[0].Mute(true)
		p[0].WriteFrame(level(3))
		p[0].Leave()
		p[1].WriteFrame(level(4))
		expectIdle(t, c)
		ear[0].expect(t)
		ear[1].expect(t)
	})
}

func TestMixLeavesOutOwnVoiceAndSaturates(t *testing.T) {
	withClock(t, func(t *testing.T, c *Clock) {
		_, p, ear := gather(c, 3)
		for _, voices := range [][]int16{{1, 10, 100}, {30000, 20000, -5}, {-30000, -20000, 5}} {
			for i, voice := range voices {
				p[i].WriteFrame(level(voice))
			}
		}
		ticks(4)
		ear[0].expect(t, 110, 19995, -19995, 0)
		ear[1].expect(t, 101, 29995, -29995, 0)
		ear[2].expect(t, 11, 32767, -32768, 0)
		p[2].Close()
		p[2].Play(hum(1, 9), nil)
		expectIdle(t, c)
	})
}

func TestPlayback(t *testing.T) {
	withClock(t, func(t *testing.T, c *Clock) {
		room, p, ear := gather(c, 2)
		p[0].Play(hum(7, 1), func() { t.Error("a replaced source reported its end") })
		p[0].Play(hum(10, 1), func() { p[0].Play(hum(20, 1), nil) })
		room.Play(hum(100, 2), nil)
		p[1].WriteFrame(level(1))
		ticks(9)
		ear[0].expect(t, 111, 100, 20, 0)
		ear[1].expect(t, 100, 100, 0, 0)
		expectIdle(t, c)

		room.Play(hum(100, 99), func() { t.Error("an empty room played on") })
		p[0].Play(hum(5, 99), func() { t.Error("a stopped source reported its end") })
		p[0].Leave()
		p[1].Leave()
		ticks(2)
		p[0].Play(nil, nil)
		ticks(200)
		ear[0].expect(t, 5, 5)
		expectIdle(t, c)
	})
}

func TestMixRidesOutJitter(t *testing.T) {
	withClock(t, func(t *testing.T, c *Clock) {
		_, p, ear := gather(c, 3)
		random, start := rand.New(rand.NewPCG(1, 2)), time.Now()
		for i := range 1000 {
			time.Sleep(time.Until(start.Add(time.Duration(i)*FrameTime + time.Duration(random.Int64N(60e6)))))
			p[0].WriteFrame(level(int16(i + 1)))
		}
		ticks(5)
		heard := ear[1].take()
		end := slices.Index(heard, 1000) + 1
		voiced := slices.DeleteFunc(heard, func(v int16) bool { return v == 0 })
		if len(voiced) != 1000 || !slices.IsSorted(voiced) || end > 1003 {
			t.Errorf("heard %d of 1000 frames in %d ticks", len(voiced), end)
		}
	})
}

func TestMixShedsDelayAfterABurst(t *testing.T) {
	var q voiceQueue
	var f Frame
	for i := range int16(100) {
		q.push(level(i))
	}
	if q.pop(&f); f[0] != 100-queueFrames {
		t.Errorf("after a burst the oldest frame is %d", f[0])
	}
	for range queueFrames * reviewTicks {
		q.push(&f)
		q.pop(&f)
	}
	if q.length != 1 {
		t.Errorf("%d frames still wait", q.length)
	}
}

// Ears and done callbacks take the lock that is held around control methods.
// A wrong lock order hangs here, and the race detector sees the rest.
func TestOwnersMayHoldTheirLock(t *testing.T) {
	c := NewClock()
	defer c.Close()
	var owner sync.Mutex
	heard := 0
	ear := sinkFunc(func(*Frame) { owner.Lock(); heard++; owner.Unlock() })
	rooms := []*Room{NewRoom(c), NewRoom(c), nil}
	var group sync.WaitGroup
	for seed := range uint64(4) {
		p, random := NewParty(c, ear), rand.New(rand.NewPCG(seed, 0))
		group.Go(func() {
			defer p.Close()
			for start, enough := time.Now(), false; !enough || time.Since(start) < 5*FrameTime; {
				p.WriteFrame(level(1))
				owner.Lock()
				p.Join(rooms[random.IntN(3)])
				p.Mute(random.IntN(4) == 0)
				p.Play([]Source{nil, hum(1, 0)}[random.IntN(2)], func() { ear(nil); p.Leave() })
				enough = heard > 10
				owner.Unlock()
			}
		})
	}
	group.Wait()
}

func TestRoomsAllocateNothing(t *testing.T) {
	for _, size := range []int{2, 5} {
		c := NewClock()
		c.Close() // the test ticks
		room, heard, f := NewRoom(c), 0, level(1)
		var p *Party
		for range size {
			p = NewParty(c, sinkFunc(func(*Frame) { heard++ }))
			p.Join(room)
		}
		if size > 2 {
			room.Play(hum(1, 999), nil)
		}
		if n := testing.AllocsPerRun(100, func() { p.WriteFrame(f); room.mixer.Tick() }); n != 0 || heard < 100 {
			t.Errorf("%d parties: %v allocations, %d frames", size, n, heard)
		}
	}
}
