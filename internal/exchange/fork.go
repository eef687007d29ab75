package exchange

import (
	"errors"
	"slices"
	"sync"

	"github.com/ata/ata/sip"
)

var errTaken = errors.New("answered on another line")

// fork lets several lines ring for one call. The first to answer has it, and it
// is refused only when all have given it up. Each line's goroutine uses it.
type fork struct {
	mu       sync.Mutex
	waiting  int // lines that have not given it up
	branches []*sipCall
	winner   *sipCall
	ending   *sip.Event // for a line that comes too late
}

func newFork(call *sip.Call, lines int) *fork {
	f := &fork{waiting: lines}
	call.Handle(f.dispatch)
	return f
}

func (f *fork) dispatch(event sip.Event) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if event.Kind == sip.Ended {
		f.ending = &event
	}
	for _, branch := range f.branches {
		branch.receive(event)
	}
}

func (f *fork) join(c *sipCall) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.ending != nil {
		c.receive(*f.ending)
		return
	}
	f.branches = append(f.branches, c)
}

// win reports whether a branch may answer, and if so ends the others.
func (f *fork) win(c *sipCall) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.winner != nil {
		return f.winner == c
	}
	f.winner, f.ending = c, &sip.Event{Kind: sip.Ended, Err: errTaken}
	for _, branch := range f.branches {
		if branch != c {
			branch.receive(*f.ending)
		}
	}
	f.branches = []*sipCall{c}
	return true
}

// leave reports whether the call ends with this branch.
func (f *fork) leave(c *sipCall) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.waiting--
	f.branches = slices.DeleteFunc(f.branches, func(other *sipCall) bool { return other == c })
	return f.winner == c || (f.winner == nil && f.waiting == 0)
}
