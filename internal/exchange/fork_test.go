package exchange

import (
	"errors"
	"testing"

	"github.com/ata/ata/sip"
)

// newBranch returns a branch on a line of its own, and what ends it.
func newBranch(f *fork) (*sipCall, <-chan error) {
	ended := make(chan error, 1)
	return &sipCall{line: new(Line), fork: f, onEvent: func(event sip.Event) { ended <- event.Err }}, ended
}

// A busy line may come to a call only after another has answered it, or the caller has gone.
func TestALineThatComesLateToASharedCallIsToldOfItsEnd(t *testing.T) {
	cancelled := &sip.StatusError{Code: 487}
	for name, c := range map[string]struct {
		settle func(*fork, *sipCall)
		want   error
	}{
		"answered":  {func(f *fork, first *sipCall) { f.win(first) }, errTaken},
		"cancelled": {func(f *fork, _ *sipCall) { f.dispatch(sip.Event{Kind: sip.Ended, Err: cancelled}) }, cancelled},
	} {
		t.Run(name, func(t *testing.T) {
			f := &fork{waiting: 2}
			first, _ := newBranch(f)
			f.join(first)
			c.settle(f, first)

			late, ended := newBranch(f)
			f.join(late)
			late.line.inspect(func() {})
			select {
			case err := <-ended:
				if !errors.Is(err, c.want) {
					t.Errorf("the call ended with %v, want %v", err, c.want)
				}
			default:
				t.Error("the line would ring for ever")
			}
			if f.leave(late) {
				t.Error("the late line would clear the other's call")
			}
		})
	}
}

func TestASharedCallIsRefusedOnlyByTheLastLine(t *testing.T) {
	f := &fork{waiting: 3}
	for i, want := range []bool{false, false, true} {
		branch, _ := newBranch(f)
		f.join(branch)
		if got := f.leave(branch); got != want {
			t.Errorf("line %d refuses the call: %t", i+1, got)
		}
	}
}
