// Package plot draws a recording of a telephone line as SVG: its waveform with
// the rings and caller-ID bursts marked, and then each burst byte by byte.
package plot

import (
	"slices"

	"github.com/ata/ata/media"
)

// These bound the memory and the picture, however long the recording is.
const (
	maxMarks   = 2000 // rings, and bursts, on the waveform
	maxDetails = 20   // bursts that are drawn byte by byte
	// history covers the longest burst, which is a slow one in DTMF.
	history = 10 * media.SampleRate
)

// Span is a stretch of the recording, in samples from its start.
type Span struct{ Start, End int64 }

// Burst is a message that was found in the recording.
type Burst struct {
	Span
	Title  string
	Data   Span     // the part that carries the symbols, which share it evenly
	Cells  []string // what each symbol is called: a byte in hex, or a key
	Fields []Field
}

// Field explains a run of a burst's cells.
type Field struct {
	Offset, Length int
	Text           string
}

// detail is a burst with its audio.
type detail struct {
	Burst
	samples []int16
	first   int64 // the place of samples[0] in the recording
}

// Recording collects what is to be drawn. The zero value is ready to use.
type Recording struct {
	length  int64
	outline outline
	rings   ringFinder
	recent  []int16
	bursts  []Span
	found   int // bursts, with those beyond maxMarks
	details []detail
}

// Hear takes the next samples.
func (r *Recording) Hear(samples []int16) {
	for _, sample := range samples {
		r.outline.add(sample)
		r.rings.add(sample)
	}
	for i := range r.details {
		if d := &r.details[i]; r.length < d.Data.End { // reported before its last tone ended
			d.samples = append(d.samples, samples...)
		}
	}
	r.length += int64(len(samples))
	if len(r.recent) > 2*history {
		r.recent = slices.Delete(r.recent, 0, len(r.recent)-history)
	}
	r.recent = append(r.recent, samples...)
}

// Mark adds a burst that has just been heard.
func (r *Recording) Mark(b Burst) {
	if r.found++; r.found <= maxMarks {
		r.bursts = append(r.bursts, b.Span)
	}
	if r.found <= maxDetails {
		oldest := r.length - int64(len(r.recent))
		first := min(max(b.Data.Start, oldest), r.length)
		r.details = append(r.details, detail{b, slices.Clone(r.recent[first-oldest:]), first})
	}
}

// extremes are the lowest and the highest of some samples.
type extremes struct{ low, high int16 }

func (e extremes) join(other extremes) extremes {
	return extremes{min(e.low, other.low), max(e.high, other.high)}
}

// outline is a waveform in at most maxColumns columns. Whenever they are full,
// neighbours merge.
type outline struct {
	columns []extremes
	merges  int // a column holds 1<<merges samples
	count   int64
}

const maxColumns = 2048

func (o *outline) add(sample int16) {
	if o.count>>o.merges == maxColumns {
		for i := range maxColumns / 2 {
			o.columns[i] = o.columns[2*i].join(o.columns[2*i+1])
		}
		o.columns = o.columns[:maxColumns/2]
		o.merges++
	}
	if i, point := int(o.count>>o.merges), (extremes{sample, sample}); i < len(o.columns) {
		o.columns[i] = o.columns[i].join(point)
	} else {
		o.columns = append(o.columns, point)
	}
	o.count++
}

// peak returns the greatest magnitude, and at least 1 so that it can divide.
func (o *outline) peak() float64 {
	peak := 1.0
	for _, c := range o.columns {
		peak = max(peak, -float64(c.low), float64(c.high))
	}
	return peak
}
