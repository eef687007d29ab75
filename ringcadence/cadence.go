package ringcadence

import "math"

// Cadence is an endless pattern of ringing and silence that starts with
// ringing. The zero Cadence never rings.
type Cadence struct {
	edges []int64 // where each span ends within one cycle; even spans ring
}

// cadence takes alternating on and off times in milliseconds.
func cadence(spans ...int64) Cadence {
	edges := make([]int64, len(spans))
	var end int64
	for i, span := range spans {
		end += span * ms
		edges[i] = end
	}
	return Cadence{edges}
}

// At reports whether the line rings t samples after the cadence began, and
// when, on the same scale, that next changes. t must not be negative.
func (c Cadence) At(t int64) (on bool, until int64) {
	if len(c.edges) == 0 {
		return false, math.MaxInt64
	}
	within := t % c.edges[len(c.edges)-1]
	span := 0
	for c.edges[span] <= within {
		span++
	}
	return span%2 == 0, t - within + c.edges[span]
}
