package policy

import (
	"math/rand/v2"
	"slices"
)

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// walk makes random moves from a start, far deeper than a search goes, and judges each state.
func (e *explorer) walk(seed uint64, length int) (*run, *counterexample) {
	random := rand.New(rand.NewPCG(seed, 0))
	start := pick(random, e.starts...)
	r := e.begin(start)
	for range length {
		r.make(pick(random, r.possible(nil, e.alphabet)...))
		turn := random.IntN(1 << 16)
		if found := e.judge(r, turn); found != nil {
			return r, e.shrink(start, r.moves[len(start):], turn, found)
		}
	}
	return r, nil
}

// shrink leaves moves out of a walk for as long as the same promise breaks.
func (e *explorer) shrink(start []string, moves []move, turn int, found *counterexample) *counterexample {
	for shrunk := true; shrunk; {
		shrunk = false
		for size := len(moves); size > 0; size /= 2 {
			for i := len(moves) - size; i >= 0; i = min(i-1, len(moves)-size) {
				r := e.without(start, moves, i, i+size)
				if shorter := e.judge(r, turn); shorter != nil && shorter.promise == found.promise {
					moves, found, shrunk = r.moves[len(start):], shorter, true
				}
			}
		}
	}
	return found
}

// without plays a walk but for some of its moves, and for those that are then impossible.
func (e *explorer) without(start []string, moves []move, from, to int) *run {
	r := e.begin(start)
	for _, m := range moves[:from] {
		r.make(m)
	}
	whole := e.fork(r.world, new(copier))
	for _, m := range moves[from:to] {
		whole.make(m)
	}
	// Calls that begin after the gap get lower numbers.
	before, after := r.nextCalls(), whole.nextCalls()
	for _, m := range moves[to:] {
		for _, id := range []*CallID{&m.call, &m.other} {
			if *id >= after[m.side] {
				*id -= after[m.side] - before[m.side]
			}
		}
		if m.time != 0 || slices.Contains(r.possible(nil, e.alphabet), m) {
			r.make(m)
		}
	}
	return r
}

func (w *world) nextCalls() (ids []CallID) {
	for _, s := range new(copier).world(w).sides {
		ids = append(ids, s.line.NewCallID())
	}
	return ids
}
