package media

import "time"

// Clip is a recording held in memory.
type Clip []int16

// Duration returns how long the clip plays.
func (c Clip) Duration() time.Duration { return time.Duration(len(c)) * sampleTime }

// Repeat returns a source that plays the clip the given number of times, with
// a gap of silence between one and the next.
func (c Clip) Repeat(times int, gap time.Duration) Source {
	return &repeater{clip: c, times: times, gap: int(max(gap, 0) / sampleTime)}
}

type repeater struct {
	clip       Clip
	times, gap int
	position   int // in the clip; negative in the gap before it
}

func (r *repeater) Fill(dst []int16) int {
	filled := 0
	for filled < len(dst) && r.times > 0 && len(r.clip) > 0 {
		var n int
		if r.position < 0 {
			n = min(-r.position, len(dst)-filled)
			clear(dst[filled : filled+n])
		} else {
			n = copy(dst[filled:], r.clip[r.position:])
		}
		filled += n
		if r.position += n; r.position == len(r.clip) {
			r.times, r.position = r.times-1, -r.gap
		}
	}
	return filled
}
