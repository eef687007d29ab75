package remote

import (
	"math"
	"time"

	"github.com/ata/ata/media"
)

// Each is a single pitch, which no DTMF receiver takes for a key.
func promptTone() media.Clip   { return pips(1, 800, 400*time.Millisecond) }
func acceptedTone() media.Clip { return pips(2, 1400, 100*time.Millisecond) }
func refusedTone() media.Clip  { return pips(1, 300, 600*time.Millisecond) }
func warningTone() media.Clip  { return pips(4, 800, 100*time.Millisecond) }

// pips puts a pause before each, so the first is clear of the key that it answers.
func pips(count int, hz float64, length time.Duration) (clip media.Clip) {
	const amplitude, pause = 5000, media.SampleRate / 10
	for range count {
		clip = append(clip, make(media.Clip, pause)...)
		for i := range int(length * media.SampleRate / time.Second) {
			clip = append(clip, int16(amplitude*math.Sin(2*math.Pi*hz*float64(i)/media.SampleRate)))
		}
	}
	return clip
}
