package demo

import (
	"fmt"
	"slices"
	"sync"
	"time"
)

// Part names a part of the story.
type Part string

// The parts, in order.
const (
	Report           Part = "report"
	Callback         Part = "callback"
	ConventionalLine Part = "conventional"
)

// Who takes part. The phones' names are also their ports'.
const (
	theCentre   = "centre"
	theAdapter  = "adapter"
	theExchange = "exchange"
	redPhone    = "red"
	deskPhone   = "desk"
)

// Entry is one thing that a party did or observed.
type Entry struct {
	Part Part `json:"part"`
	// At is seconds since the start; on the conventional line, simulated
	// seconds since the call arrived.
	At   float64 `json:"at"`
	Who  string  `json:"who"`
	What string  `json:"what"`
}

// timeline puts the entries of several goroutines in order.
type timeline struct {
	start   time.Time
	onEntry func(Entry)

	mu      sync.Mutex
	part    Part
	entries []Entry
}

func (t *timeline) begin(part Part) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.part = part
}

// notef records something that has just happened.
func (t *timeline) notef(who, format string, args ...any) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.add(time.Since(t.start), who, fmt.Sprintf(format, args...))
}

// noteAt records something that happened on a simulated clock.
func (t *timeline) noteAt(at time.Duration, who, what string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.add(at, who, what)
}

func (t *timeline) add(at time.Duration, who, what string) {
	entry := Entry{Part: t.part, At: float64(at.Milliseconds()) / 1000, Who: who, What: what}
	t.entries = append(t.entries, entry)
	if t.onEntry != nil {
		t.onEntry(entry)
	}
}

func (t *timeline) all() []Entry {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.entries)
}
