package simulation

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/ata/ata/internal/testutil/virtual"
)

// world is one seed's adapter with all that surrounds it. One goroutine owns
// it; the others reach it through Post and note.
type world struct {
	*virtual.Loop
	dice    *rand.Rand
	dir     string // holds the report's message
	network *virtual.Network
	began   time.Time
	tally   tally

	box       box
	centre    *centre
	red, hall *analogPhone
	desk      *deskPhone
	promises  promises

	mu         sync.Mutex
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
