package simulation

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"testing/synctest"
	"time"

	"github.com/ata/ata/media"
)

// world is one seed's adapter with all that surrounds it. One goroutine owns
// it; the others reach it through post and note.
type world struct {
	dice    *rand.Rand
	dir     string // holds the report's message
	network *network
	began   time.Time
	tally   tally

	box       box
	centre    *centre
	red, hall *analogPhone
	desk      *deskPhone
	promises  promises

	nextFrame time.Time
	wake      chan struct{}

	mu         sync.Mutex
	inbox      []func()
	transcript []string
}

// tally counts what has been put to the test.
type tally map[string]int

// violation is the panic that ends a story.
type violation string

func (w *world) fail(invariant, format string, args ...any) {
	panic(violation(invariant + ": " + fmt.Sprintf(format, args...)))
}

func (w *world) must(err error) {
	if err != nil {
		w.fail("error", "%v", err)
	}
}

func (w *world) note(format string, args ...any) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.transcript = append(w.transcript, fmt.Sprintf("%8.3f  ", time.Since(w.began).Seconds())+fmt.Sprintf(format, args...))
}

func (w *world) post(job func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.inbox = append(w.inbox, job)
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

func (w *world) run(d time.Duration) { w.runUntil(d, func() bool { return false }) }

// runUntil lets time pass until done, and reports whether that was within the limit.
func (w *world) runUntil(limit time.Duration, done func() bool) bool {
	end, timer := time.Now().Add(limit), time.NewTimer(limit)
	defer timer.Stop()
	for {
		pause := time.Second
		if w.attend() {
			pause = time.Until(w.nextFrame)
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
		case <-w.wake:
		}
	}
}

// attend does what is due, and reports whether anybody needs the next frame.
func (w *world) attend() (busy bool) {
	synctest.Wait()
	w.mu.Lock()
	jobs := w.inbox
	w.inbox = nil
	w.mu.Unlock()
	for _, job := range jobs {
		job()
	}
	frame := !time.Now().Before(w.nextFrame)
	if frame {
		w.nextFrame = time.Now().Add(media.FrameTime)
	}
	for _, tick := range []func(bool) bool{w.red.tick, w.hall.tick, w.desk.tick, w.centre.tick} {
		busy = tick(frame) || busy
	}
	return busy
}

func (w *world) chance(p float64) bool { return w.dice.Float64() < p }

func (w *world) upTo(d time.Duration) time.Duration { return time.Duration(w.dice.Int64N(int64(d))) }

func pick[T any](w *world, choices ...T) T { return choices[w.dice.IntN(len(choices))] }

// telephone is a phone of either kind, as the person beside it knows it.
type telephone interface {
	fmt.Stringer
	offHook() bool
	onHook() bool // and plugged in
	ringing() bool
	lift()
	hangUp()
	dial(number string)
	speak(on bool)
	// heard counts the frames of somebody's voice.
	heard() int64
}

func (w *world) phones() []telephone { return []telephone{w.red, w.hall, w.desk} }
