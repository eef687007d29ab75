package plot

import (
	"slices"

	"github.com/ata/ata/media"
)

// Ringing is a strong wave of 16 to 25 Hz. A mean over 20 ms keeps most of it,
// and removes speech, tones and nearly all mains hum.
const (
	ringStep     = media.SampleRate / 200 // 5 ms
	meanSteps    = 4
	swingSteps   = 13   // one period at 16 Hz
	ringSwing    = 3000 // of the mean, from trough to crest
	shortestRing = media.SampleRate * 120 / 1000
)

// ringFinder finds ringing voltage in audio.
type ringFinder struct {
	heard int64
	total int // of the present step
	steps [meanSteps]int
	means [swingSteps]int

	latest  Span  // which may still grow, or prove to be a click
	expires int64 // a later swing belongs to another ring
	rings   []Span
}

func (f *ringFinder) add(sample int16) {
	f.total += int(sample)
	if f.heard++; f.heard%ringStep != 0 {
		return
	}
	step := f.heard / ringStep
	f.steps[step%meanSteps], f.total = f.total, 0
	sum := 0
	for _, total := range f.steps {
		sum += total
	}
	f.means[step%swingSteps] = sum / (meanSteps * ringStep)
	if slices.Max(f.means[:])-slices.Min(f.means[:]) < ringSwing {
		return
	}
	if f.heard > f.expires {
		f.rings, f.latest.Start = f.all(), max(0, f.heard-meanSteps*ringStep/2)
	}
	const window = swingSteps * ringStep // by which the swing outlasts the ring
	f.latest.End, f.expires = f.heard-window, f.heard+window
}

// all returns the rings so far.
func (f *ringFinder) all() []Span {
	if f.latest.End-f.latest.Start < shortestRing || len(f.rings) == maxMarks {
		return f.rings
	}
	return append(f.rings, f.latest)
}
