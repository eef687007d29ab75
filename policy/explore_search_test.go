package policy

import (
	"fmt"
	"strings"
	"testing"
)

// explorer searches the states of one line.
type explorer struct {
	*stage
	starts   [][]string
	alphabet []letter
	// woundDown holds the fingerprints of worlds that are known to end well.
	woundDown map[uint64]struct{}
	probes    copier
}

// maxWoundDown bounds the memory that saves winding a world down twice.
const maxWoundDown = 1 << 20

func newExplorer(t *testing.T, line exploredLine) *explorer {
	e := &explorer{stage: newStage(t), alphabet: parseAlphabet(line.alphabet), woundDown: map[uint64]struct{}{}}
	for _, start := range line.starts {
		var transcript []string
		for text := range strings.SplitSeq(line.setup+";"+start, ";") {
			if text = strings.TrimSpace(text); text != "" {
				transcript = append(transcript, text)
			}
		}
		e.starts = append(e.starts, transcript)
	}
	return e
}

// counterexample is a broken promise and the moves that break it.
type counterexample struct {
	breach
	moves []move
}

// report prints at the margin, where the testing package would indent, so that the transcript can be pasted.
func (c *counterexample) report(t *testing.T) {
	fmt.Printf("\n# This breaks %s: %s.\n%s\n", c.promise, c.how, transcriptOf(t, c.moves))
	t.Fatalf("the transcript above breaks %s", c.promise)
}

// transcriptOf plays some moves again, to give them in the form of testdata.
func transcriptOf(t *testing.T, moves []move) string {
	var text strings.Builder
	for _, m := range moves {
		fmt.Fprintln(&text, m)
	}
	return replay(t, text.String())
}

// judge probes a run's world. It returns the moves from the run's beginning that break a promise, or nil.
func (e *explorer) judge(r *run, turn int) *counterexample {
	if b := r.breach(); b != nil {
		return &counterexample{*b, r.moves}
	}
	if len(e.woundDown) > maxWoundDown {
		clear(e.woundDown)
	}
	if probed := e.probe(r.world, turn); probed != nil {
		return &counterexample{*probed.breach(), append(r.moves, probed.moves...)}
	}
	return nil
}

// node is a state, kept as the way to it: 8 bytes where a world has thousands.
type node struct {
	parent int32  // or -1 at a start
	choice uint16 // among the parent's possible moves, or the starts
	depth  uint16
}

// search is one breadth-first pass.
type search struct {
	*explorer
	nodes []node
	seen  map[uint64]struct{}
	// path holds the latest world that was rebuilt at each depth. Neighbours in
	// the queue share most of their ancestors, so little is played twice.
	path     []waypoint
	children copier
}

type waypoint struct {
	node int32
	*run
}

// extent is how far a search went. Every state up to depth moves from a start was checked.
type extent struct{ states, depth int }

// search checks up to limit distinct states, nearest first.
func (e *explorer) search(limit int) (extent, *counterexample) {
	s := &search{explorer: e, seen: map[uint64]struct{}{}}
	for i, start := range e.starts {
		if found := s.visit(e.begin(start), node{-1, uint16(i), 0}); found != nil {
			return extent{}, found
		}
	}
	var moves []move
	depth := 0
	for i := int32(0); int(i) < len(s.nodes) && len(s.nodes) < limit; i++ {
		from := s.rebuild(i)
		depth = int(s.nodes[i].depth)
		moves = from.possible(moves[:0], e.alphabet)
		for choice, m := range moves {
			r := e.fork(from.world, &s.children)
			r.make(m)
			if found := s.visit(r, node{i, uint16(choice), uint16(depth + 1)}); found != nil {
				found.moves = append(s.movesTo(depth), found.moves...)
				return extent{len(s.nodes), depth}, found
			}
		}
	}
	return extent{len(s.nodes), depth}, nil
}

func (s *search) visit(r *run, n node) *counterexample {
	sum := s.hasher.world(r.world)
	if _, ok := s.seen[sum]; ok {
		return nil
	}
	s.seen[sum], s.nodes = struct{}{}, append(s.nodes, n)
	return s.judge(r, len(s.nodes))
}

func (s *search) rebuild(i int32) *run {
	n := s.nodes[i]
	if int(n.depth) < len(s.path) && s.path[n.depth].node == i {
		return s.path[n.depth].run
	}
	var r *run
	if n.parent < 0 {
		r = s.begin(s.starts[n.choice])
	} else {
		r = s.fork(s.rebuild(n.parent).world, new(copier))
		r.make(r.possible(nil, s.alphabet)[n.choice])
	}
	s.path = append(s.path[:n.depth], waypoint{i, r})
	return r
}

func (s *search) movesTo(depth int) (moves []move) {
	for _, w := range s.path[:depth+1] {
		moves = append(moves, w.moves...)
	}
	return moves
}
