package ringcadence

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// The limits of a written cadence. Times are in milliseconds.
const (
	mostSpans    = 16
	shortestSpan = 100
	longestSpan  = 30000
)

// longPause parts one ring from the next, as opposed to the strokes of one.
const longPause = 1000 * ms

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
	within := t % c.Period()
	span := 0
	for c.edges[span] <= within {
		span++
	}
	return span%2 == 0, t - within + c.edges[span]
}

// ParseCadence reads on and off times in milliseconds, such as
// "400/200/400/2000": up to 8 pairs, each time from 100 to 30000.
func ParseCadence(text string) (Cadence, error) {
	fields := strings.SplitN(text, "/", mostSpans+1)
	if len(fields)%2 != 0 {
		return Cadence{}, fmt.Errorf("ring cadence %.60q: want 1 to %d pairs of on and off times in ms, such as 400/200/400/2000",
			text, mostSpans/2)
	}
	spans := make([]int64, len(fields))
	for i, field := range fields {
		span, err := strconv.ParseInt(strings.TrimSpace(field), 10, 64)
		if err != nil || span < shortestSpan || span > longestSpan {
			return Cadence{}, fmt.Errorf("ring cadence %.60q: %.20q is not a whole number of ms from %d to %d",
				text, field, shortestSpan, longestSpan)
		}
		spans[i] = span
	}
	return cadence(spans...), nil
}

// String writes the cadence as [ParseCadence] reads it.
func (c Cadence) String() string {
	spans := make([]string, len(c.edges))
	var start int64
	for i, end := range c.edges {
		spans[i], start = strconv.FormatInt((end-start)/ms, 10), end
	}
	return strings.Join(spans, "/")
}

// Period returns the length of one cycle.
func (c Cadence) Period() int64 {
	if len(c.edges) == 0 {
		return 0
	}
	return c.edges[len(c.edges)-1]
}

// FirstPause returns the silence after the first ring, which may be of several
// strokes: the first that lasts a second, or else the cycle's last.
func (c Cadence) FirstPause() (from, until int64) {
	for i := 0; i < len(c.edges) && until-from < longPause; i += 2 {
		from, until = c.edges[i], c.edges[i+1]
	}
	return from, until
}
