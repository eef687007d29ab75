package speech

import (
	"math"

	"github.com/ata/ata/media"
)

const (
	pips       = 3
	pipHertz   = 800  // as in a fire report
	pipPeak    = 7200 // -10 dBm0
	pipSamples = media.SampleRate * 150 / 1000
	pipsLength = media.SampleRate * 1200 / 1000 // with the pause before the words
)

// WithPips returns a message behind three alert pips, which tell the listener
// that a machine is about to speak.
func WithPips(message media.Clip) media.Clip {
	clip := make(media.Clip, pipsLength, pipsLength+len(message))
	for pip := range pips {
		for i := range pipSamples {
			clip[2*pip*pipSamples+i] = int16(pipPeak * math.Sin(2*math.Pi*pipHertz*float64(i)/media.SampleRate))
		}
	}
	return append(clip, message...)
}
