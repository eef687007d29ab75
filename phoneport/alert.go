package phoneport

import (
	"math"

	"github.com/ata/ata/media"
)

// One pair of tones wakes a telephone for data: DT-AS on hook, CAS in a call.
const (
	alertLowHz, alertHighHz = 2130, 2750
	alertPeak               = 3600 // of each: -16 dBm0
	dtasLength              = 100 * ms
	casLength               = 80 * ms
)

func alertTone(samples int) media.Source {
	tone := make(media.Clip, samples)
	for i := range tone {
		turn := 2 * math.Pi * float64(i) / media.SampleRate
		tone[i] = int16(alertPeak * (math.Sin(alertLowHz*turn) + math.Sin(alertHighHz*turn)))
	}
	return tone.Repeat(1, 0)
}

func quiet(samples int) media.Source { return make(media.Clip, samples).Repeat(1, 0) }

// excerpt returns the start of a sound.
func excerpt(from media.Source, samples int) media.Clip {
	clip := make(media.Clip, samples)
	return clip[:from.Fill(clip)]
}

// sequence plays sources one after another.
type sequence []media.Source

func (s *sequence) Fill(dst []int16) (n int) {
	for len(*s) > 0 && n < len(dst) {
		if n += (*s)[0].Fill(dst[n:]); n < len(dst) {
			*s = (*s)[1:]
		}
	}
	return n
}

const (
	casBlock                  = 10 * ms
	fewestCASBlocks           = 5
	mostCASBlocks             = 11
	quietestCAS               = 300 // peak of each tone
	eachCASShare, allCASShare = 0.15, 0.8
)

// casDetector recognises CAS by its two tones, their purity and their length.
type casDetector struct{ blocks int }

// hear reports whether CAS ended in this frame.
func (d *casDetector) hear(f *media.Frame) (ended bool) {
	for start := 0; start < len(f); start += casBlock {
		if isCAS(f[start : start+casBlock]) {
			d.blocks++
			continue
		}
		ended = ended || d.blocks >= fewestCASBlocks && d.blocks <= mostCASBlocks
		d.blocks = 0
	}
	return ended
}

func isCAS(block []int16) bool {
	var energy float64
	for _, s := range block {
		energy += float64(s) * float64(s)
	}
	if energy < casBlock*quietestCAS*quietestCAS {
		return false
	}
	low, high := energyAt(block, alertLowHz), energyAt(block, alertHighHz)
	return min(low, high) > eachCASShare*energy && low+high > allCASShare*energy
}

// energyAt is Goertzel's method.
func energyAt(block []int16, hz float64) float64 {
	gain := 2 * math.Cos(2*math.Pi*hz/media.SampleRate)
	var s1, s2 float64
	for _, s := range block {
		s1, s2 = float64(s)+gain*s1-s2, s1
	}
	return (s1*s1 + s2*s2 - gain*s1*s2) * 2 / float64(len(block))
}
