package media

import (
	"math"
	"slices"
	"sync"
)

// The filter is a Blackman-windowed sinc. For 8 kHz it is flat to 3.4 kHz and
// closed from 4 kHz, so nothing folds back into the telephone band.
const (
	filterCutoff = 3700.0 / SampleRate // of the lower of the two rates
	filterReach  = 40                  // each way, in samples at that rate
	filterSteps  = 256                 // table entries to a sample
)

// filterTable holds half of the filter, and zeros beyond its end.
var filterTable = sync.OnceValue(func() []float32 {
	table := make([]float32, (filterReach+2)*filterSteps)
	table[0] = 2 * filterCutoff
	for i := 1; i < filterReach*filterSteps; i++ {
		x := math.Pi * float64(i) / filterSteps
		window := 0.42 + 0.5*math.Cos(x/filterReach) + 0.08*math.Cos(2*x/filterReach)
		table[i] = float32(window * math.Sin(2*filterCutoff*x) / x)
	}
	return table
})

// resampler converts audio at any rate to 8 kHz, in pieces, without delay.
type resampler struct {
	rate  int
	scale float64 // the lower rate over the input's
	reach int     // the filter's, in input samples

	input []float32
	// position is the next output's place in input, in 1/8000 of a sample so
	// that odd rates do not drift.
	position int
}

func newResampler(rate int) *resampler {
	scale := min(1, SampleRate/float64(rate))
	reach := int(math.Ceil(filterReach / scale))
	return &resampler{rate: rate, scale: scale, reach: reach, input: make([]float32, reach), position: reach * SampleRate}
}

// convert appends to dst as much output as the input so far determines.
func (r *resampler) convert(dst []int16, input []float32) []int16 {
	r.input = append(r.input, input...)
	for ; r.position/SampleRate+r.reach < len(r.input); r.position += r.rate {
		dst = append(dst, saturate(int32(math.Round(r.interpolate()))))
	}
	spent := r.position/SampleRate - r.reach
	r.input = slices.Delete(r.input, 0, spent)
	r.position -= spent * SampleRate
	return dst
}

// flush appends the output that was waiting for more input.
func (r *resampler) flush(dst []int16) []int16 {
	return r.convert(dst, make([]float32, r.reach))
}

func (r *resampler) interpolate() float64 {
	centre := r.position / SampleRate
	if r.rate == SampleRate {
		return float64(r.input[centre])
	}
	table, stride := filterTable(), r.scale*filterSteps
	offset := -(float64(r.reach-1) + float64(r.position%SampleRate)/SampleRate) * stride
	var total float32
	for _, sample := range r.input[centre-r.reach+1 : centre+r.reach+1] {
		distance := math.Abs(offset)
		i := int(distance)
		total += sample * (table[i] + (table[i+1]-table[i])*float32(distance-float64(i)))
		offset += stride
	}
	return float64(total) * r.scale
}
