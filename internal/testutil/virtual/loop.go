package virtual

import (
	"context"
	"sync"
	"testing/synctest"
	"time"

	"github.com/ata/ata/media"
)

// Loop lets virtual time pass for one goroutine, which plays everybody around
// the adapter. Other goroutines reach it through [Loop.Post] alone.
type Loop struct {
	ticks     []Tick
	nextFrame time.Time
	wake      chan struct{}

	mu    sync.Mutex
	inbox []func()
}

// Tick is called whenever the loop wakes, with whether an audio frame is due.
// It reports whether it needs the next frame; if none does, time passes faster.
type Tick func(frame bool) (busy bool)

// NewLoop must be called inside the synctest bubble that uses the loop.
func NewLoop() *Loop { return &Loop{wake: make(chan struct{}, 1)} }

// OnTick adds ticks, which are called in the order given.
func (l *Loop) OnTick(ticks ...Tick) { l.ticks = append(l.ticks, ticks...) }

// Post has the loop's goroutine do a job. It never blocks.
func (l *Loop) Post(job func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.inbox = append(l.inbox, job)
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

// Run lets time pass.
func (l *Loop) Run(d time.Duration) { l.RunUntil(d, func() bool { return false }) }

// RunUntil lets time pass until done, and reports whether that was within the limit.
func (l *Loop) RunUntil(limit time.Duration, done func() bool) bool {
	end, timer := time.Now().Add(limit), time.NewTimer(limit)
	defer timer.Stop()
	for {
		pause := time.Second
		if l.attend() {
			pause = time.Until(l.nextFrame)
		}
		if done() {
			return true
		}
		if !time.Now().Before(end) {
			return false
		}
		timer.Reset(min(pause, time.Until(end)))
		select {
		case <-timer.C:
		case <-l.wake:
		}
	}
}

// attend does what is due, and reports whether anybody needs the next frame.
func (l *Loop) attend() (busy bool) {
	synctest.Wait()
	l.mu.Lock()
	jobs := l.inbox
	l.inbox = nil
	l.mu.Unlock()
	for _, job := range jobs {
		job()
	}
	frame := !time.Now().Before(l.nextFrame)
	if frame {
		l.nextFrame = time.Now().Add(media.FrameTime)
	}
	for _, tick := range l.ticks {
		busy = tick(frame) || busy
	}
	return busy
}

// Expired returns a context that has ended, to close what must wait for nobody.
func Expired() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}
