package media

import (
	"math"
	"slices"
)

// The filter is a Blackman-windowed sinc. For 8 kHz it is flat to 3.4 kHz and
// closed from 4 kHz, so nothing folds back into the telephone band.
const (
	filterCutoff = 3700.0 / SampleRate // of the lower of the two rates
	filterReach  = 40                  // each way, in samples at that rate
	filterSteps  = 4096                // places between two such samples at which an output can fall
)

// filterAt returns the filter's weight at a distance in samples of the lower rate.
func filterAt(distance float64) float64 {
	switch {
	case distance == 0:
		return 2 * filterCutoff
	case math.Abs(distance) >= filterReach:
		return 0
	}
	x := math.Pi * distance
	window := 0.42 + 0.5*math.Cos(x/filterReach) + 0.08*math.Cos(2*x/filterReach)
	return window * math.Sin(2*filterCutoff*x) / x
}

// resampler converts audio at any rate to 8 kHz, in pieces, without delay.
type resampler struct {
	rate  int
	scale float64 // the lower rate over the input's
	reach int     // the filter's, in input samples
	// kernels holds the weights for each place between two input samples. They
	// are made on first use: 48 kHz needs one, and 44.1 kHz needs 80.
	kernels [][]float32

	input []float32
	// position is the next output's place in input, in 1/8000 of a sample so
	// that odd rates do not drift.
	position int
}

func newResampler(rate int) *resampler {
	scale := min(1, SampleRate/float64(rate))
	reach := int(math.Ceil(filterReach / scale))
	return &resampler{
		rate: rate, scale: scale, reach: reach, kernels: make([][]float32, int(filterSteps*scale)),
		input: make([]float32, reach), position: reach * SampleRate,
	}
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
	kernel := r.kernel(r.position % SampleRate * len(r.kernels) / SampleRate)
	input := r.input[centre-r.reach+1:][:len(kernel)]
	var even, odd float32 // two sums, so that neither waits for the other
	for i := 1; i < len(kernel); i += 2 {
		even += input[i-1] * kernel[i-1]
		odd += input[i] * kernel[i]
	}
	return float64(even + odd)
}

func (r *resampler) kernel(place int) []float32 {
	if r.kernels[place] == nil {
		first := float64(1-r.reach) - float64(place)/float64(len(r.kernels))
		r.kernels[place] = make([]float32, 2*r.reach)
		for i := range r.kernels[place] {
			r.kernels[place][i] = float32(r.scale * filterAt((first+float64(i))*r.scale))
		}
	}
	return r.kernels[place]
}
