package simulation

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/ata/ata/internal/testutil/virtual"
)

// world is one seed's adapter with all that surrounds it. One goroutine owns
// it; the others reach it through Post and note.
type world struct {
	*virtual.Loop
	dice    *rand.Rand
	files   *files
	network *virtual.Network
	began   time.Time
	tally   tally

	site
	settings  settings
	box       box
	centre    *centre
	red, hall *analogPhone
	analog    []*analogPhone
	desk      *deskPhone
	chorus    chorus
	paging    bool

	grants     grants
	debts      []*debt
	alarms     []alarm
	watchedAt  time.Time
	goroutines int // at rest

	mu         sync.Mutex
	transcript []string
}

// violation is the panic that ends a story.
type violation string

func (w *world) fail(promise, format string, args ...any) {
	w.note("BROKEN")
	panic(violation(promise + ": " + fmt.Sprintf(format, args...)))
}

func (w *world) must(err error) {
	if err != nil {
		w.fail("error", "%v", err)
	}
}

func (w *world) note(format string, args ...any) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.transcript = append(w.transcript, fmt.Sprintf("%8.3f  ", w.clock(time.Now()))+fmt.Sprintf(format, args...))
}

// clock returns a time as the transcript shows it.
func (w *world) clock(t time.Time) float64 { return t.Sub(w.began).Seconds() }

func (w *world) chance(p float64) bool { return w.dice.Float64() < p }

func (w *world) upTo(d time.Duration) time.Duration { return time.Duration(w.dice.Int64N(int64(d))) }

func pick[T any](w *world, choices ...T) T { return choices[w.dice.IntN(len(choices))] }

func filter[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool { return !keep(item) })
}

func within(d time.Duration, of time.Time) bool { return time.Since(of) < d }

// telephone is a phone of either kind, as the person beside it knows it.
type telephone interface {
	fmt.Stringer
	state() *phoneState
	// offHook is true of a working phone that a person holds to their ear, and
	// onHook of one that they could lift.
	offHook() bool
	onHook() bool
	ringing() bool
	lift()
	hangUp()
	dial(number string)
}

// phoneState is what the promises need to know of a phone of either kind.
type phoneState struct {
	line    *line
	handset sound
	// voiceAt is when the phone last gave out the far end's voice.
	voiceAt  time.Time
	liftedAt time.Time
	// askedAt is when its person last wanted the fire brigade, and stays current until they hang up.
	askedAt time.Time
	asking  bool
}

func (s *phoneState) state() *phoneState { return s }

func (s *phoneState) stopAsking() {
	if s.asking {
		s.asking, s.askedAt = false, time.Now()
	}
}

func (w *world) phones() (all []telephone) {
	for _, l := range w.lines {
		all = append(all, l.phones...)
	}
	return all
}
