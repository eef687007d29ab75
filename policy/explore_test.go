package policy

import (
	"flag"
	"testing"
)

var (
	states = flag.Int("states", 210_000, "how many distinct states to explore, over all lines")
	walks  = flag.Int("walks", 10, "how many random walks to take on each line")
)

func TestExplore(t *testing.T) {
	for _, line := range exploredLines {
		t.Run(line.name, func(t *testing.T) {
			share := *states / len(exploredLines)
			reached, found := newExplorer(t, line).search(share)
			if found != nil {
				t.Fatalf("\n%s", found.transcript(t))
			}
			if reached.states < share {
				t.Errorf("the line has only %d states, want %d", reached.states, share)
			}
			t.Logf("%d states, and every one within %d moves of a start", reached.states, reached.depth)
		})
	}
}

func TestWalk(t *testing.T) {
	for _, line := range exploredLines {
		t.Run(line.name, func(t *testing.T) {
			e := newExplorer(t, line)
			for seed := range uint64(*walks) {
				if _, found := e.walk(seed, 100); found != nil {
					t.Fatalf("seed %d:\n%s", seed, found.transcript(t))
				}
			}
		})
	}
}
