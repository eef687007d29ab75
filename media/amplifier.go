package media

import (
	"math"
	"sync"
)

const (
	// amplifiedPeak leaves a mix a little room above the loudest amplified sound.
	amplifiedPeak = 28000
	// gainRecovery is the rise from one frame to the next: about 20 dB a second.
	gainRecovery = 1.047
)

// Amplify returns a sink that raises audio by some decibels and passes it on.
// A sound that would clip gets less gain, so a shout stays intelligible.
func Amplify(to Sink, decibels float64) Sink {
	gain := math.Pow(10, decibels/20)
	return &amplifier{to: to, full: gain, gain: gain}
}

type amplifier struct {
	to   Sink
	full float64

	mu    sync.Mutex
	gain  float64
	frame Frame
}

func (a *amplifier) WriteFrame(f *Frame) {
	peak := 1.0
	for _, sample := range f {
		peak = max(peak, math.Abs(float64(sample)))
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.gain = min(a.full, a.gain*gainRecovery, amplifiedPeak/peak)
	for i, sample := range f {
		a.frame[i] = int16(float64(sample) * a.gain)
	}
	a.to.WriteFrame(&a.frame)
}
