package phoneport

import (
	"math"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
)

// Ringing voltage is far below the voice band, so a recital shows it as a tone
// that swells and fades at the voltage's own rate.
const (
	ringHz        = 16
	ringCarrierHz = 400
	ringPeak      = 6000

	clickPeak    = 12000
	clickSamples = 3 * ms
)

// NewRecital returns an incoming call as audio, for a listener who has no
// analog line: a click for the reversal, audible rings, and the caller ID as it
// is and in its place, to the end of the bell's first cycle. The timing is that
// of an [Office] calling a caller-ID [Terminal]. In Japan it lasts about 5 s.
func NewRecital(region *ringcadence.Region, id fsk.Message) media.Source {
	r := recital{call: NewConverter(region, id, true)}
	for !r.step() {
	}
	return r.audio.Repeat(1, 0)
}

// recital records what passes along a converter's line.
type recital struct {
	call    *Converter
	audio   media.Clip
	ringing bool
	since   int64 // when the present ring began
	drawn   int64 // rings are in the audio up to here
}

// step records 20 ms, and reports whether IR has begun its second cycle.
func (r *recital) step() (over bool) {
	r.call.Step()
	office := r.call.office
	r.audio = append(r.audio, r.call.frame[:]...)
	for _, s := range r.call.signals {
		r.drawRing(s.At)
		switch s.Kind {
		case RingOn:
			if office.state == ringing && s.At-office.ringer.began >= office.cadence.Period() && office.deadline == never {
				r.audio = r.audio[:s.At]
				return true
			}
			r.ringing, r.since = true, s.At
		case RingOff:
			r.ringing = false
		case Reverse, Normal:
			r.drawClick(s.At)
		}
	}
	return false
}

func (r *recital) drawRing(until int64) {
	for ; r.drawn < until; r.drawn++ {
		if r.ringing {
			turn := 2 * math.Pi * float64(r.drawn-r.since) / media.SampleRate
			swell := (1 - math.Cos(ringHz*turn)) / 2
			r.audio[r.drawn] = int16(ringPeak * swell * math.Sin(ringCarrierHz*turn))
		}
	}
}

func (r *recital) drawClick(at int64) {
	for i := range min(clickSamples, int64(len(r.audio))-at) {
		r.audio[at+i] = int16(clickPeak * (clickSamples - i) / clickSamples)
	}
}
