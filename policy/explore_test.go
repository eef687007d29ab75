package policy

import (
	"flag"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"
)

// The explorer searches the states of a line for one that breaks a promise.
// docs/explorer.md says how it works.

var (
	states = flag.Int("states", 210_000, "how many distinct states to explore, over all lines")
	walks  = flag.Int("walks", 20, "how many random walks to take on each line")
)

const walkLength = 100

// scaled cuts a count for a run that is meant to be quick, or is slow already.
func scaled(count int) int {
	build, ok := debug.ReadBuildInfo()
	if testing.Short() || (ok && slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"})) {
		return max(count/20, 1)
	}
	return count
}

func forEachLine(t *testing.T, test func(*testing.T, *explorer)) {
	for _, line := range exploredLines {
		t.Run(line.name, func(t *testing.T) { test(t, newExplorer(t, line)) })
	}
}

func TestExploredStatesKeepThePromises(t *testing.T) {
	share := (scaled(*states) + len(exploredLines) - 1) / len(exploredLines)
	forEachLine(t, func(t *testing.T, e *explorer) {
		reached, found := e.search(share)
		if found != nil {
			found.report(t)
		}
		if reached.states < share {
			t.Errorf("the line has only %d states, want %d", reached.states, share)
		}
		t.Logf("%d states: all within %d moves of a start, and some at %d", reached.states, reached.depth, reached.depth+1)
	})
}

func TestRandomWalksKeepThePromises(t *testing.T) {
	forEachLine(t, func(t *testing.T, e *explorer) {
		for seed := range uint64(scaled(*walks)) {
			if _, found := e.walk(seed, walkLength); found != nil {
				found.report(t)
			}
		}
	})
}

// A copy that lost anything would part from a line that was never copied, and
// one that shared anything would change its original.
func TestCopiedWorldsAreTheSameAndApart(t *testing.T) {
	forEachLine(t, func(t *testing.T, e *explorer) {
		walked, _ := e.walk(0, walkLength)
		plain, copied := e.begin(nil), e.begin(nil)
		for _, m := range walked.moves {
			original, before := copied.world, e.hasher.world(copied.world)
			copied = e.fork(original, new(copier))
			copied.make(m)
			plain.make(m)
			if e.hasher.world(original) != before {
				t.Fatalf("%v in a copy changes the original", m)
			}
			if e.hasher.world(copied.world) != e.hasher.world(plain.world) {
				t.Fatalf("after %v the copy differs", m)
			}
		}
	})
}

func TestStatesAreMergedOnlyIfEqual(t *testing.T) {
	s := newStage(t)
	fingerprint := func(moves string) uint64 {
		return s.hasher.world(s.begin(strings.Split("line desk;"+moves, ";")).world)
	}
	ringing := fingerprint("call withheld")
	for moves, same := range map[string]bool{
		"wait 1h;call withheld":                  true,
		"call withheld;ended 1;call withheld":    true,
		"call withheld;wait 1ms":                 false,
		"call 0355550123":                        false,
		"restore-preferences 2001;call withheld": false, // only the line knows of this
	} {
		if got := fingerprint(moves) == ringing; got != same {
			t.Errorf("%s: merged is %v, want %v", moves, got, same)
		}
	}
}

// A transcript that the explorer prints must do in testdata what it did in the search.
func TestPrintedTranscriptsPlayAlike(t *testing.T) {
	forEachLine(t, func(t *testing.T, e *explorer) {
		walked, _ := e.walk(1, walkLength)
		var want []string
		e.watch = func(_ Event, actions []Action, now time.Time) {
			for _, action := range actions {
				want = append(want, describe(action, now))
			}
		}
		again := e.begin(nil)
		for _, m := range walked.moves {
			again.make(m)
		}
		var got []string
		for _, match := range regexp.MustCompile(`(?m)^    (?:after \S+ )?(?:there: )?(.*)`).FindAllStringSubmatch(transcriptOf(t, walked.moves), -1) {
			if !strings.HasPrefix(match[1], "refused: ") {
				got = append(got, match[1])
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("the transcript has\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
		}
	})
}
