package media

import (
	"math"
	"math/cmplx"
)

const halfStep = stepSamples / 2

// probes holds each DTMF tone's wave for correlation with one step of audio.
// Phase is counted from the middle of the step, where the cosine is even and
// the sine odd: folding the audio there halves the multiplications.
type probes struct {
	cos, sin [halfStep][len(dtmfHertz)]float32
	turn     [len(dtmfHertz)]complex128 // from one step to the next
}

func newToneProbes() *probes {
	p := new(probes)
	for tone, hertz := range dtmfHertz {
		p.turn[tone] = cmplx.Rect(1, radians(hertz)*stepSamples)
		for i := range halfStep {
			sin, cos := math.Sincos(radians(hertz) * (float64(i) + 0.5))
			p.cos[i][tone], p.sin[i][tone] = float32(cos), float32(sin)
		}
	}
	return p
}

// correlate takes four tones at a time, whose sums fit in registers and do not
// wait for each other as a Goertzel filter's do.
func (p *probes) correlate(samples *[stepSamples]int16, tones *[len(dtmfHertz)]complex128) {
	var even, odd [halfStep]float32
	for i := range halfStep {
		before, after := int32(samples[halfStep-1-i]), int32(samples[halfStep+i])
		even[i], odd[i] = float32(before+after), float32(before-after)
	}
	for t := 0; t <= groupSize; t += groupSize {
		var re0, re1, re2, re3, im0, im1, im2, im3 float32
		for i := range halfStep {
			e, cos := even[i], (*[groupSize]float32)(p.cos[i][t:])
			o, sin := odd[i], (*[groupSize]float32)(p.sin[i][t:])
			re0, re1, re2, re3 = re0+e*cos[0], re1+e*cos[1], re2+e*cos[2], re3+e*cos[3]
			im0, im1, im2, im3 = im0+o*sin[0], im1+o*sin[1], im2+o*sin[2], im3+o*sin[3]
		}
		tones[t], tones[t+1] = complex128(complex(re0, im0)), complex128(complex(re1, im1))
		tones[t+2], tones[t+3] = complex128(complex(re2, im2)), complex128(complex(re3, im3))
	}
}
