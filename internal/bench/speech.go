package main

import (
	"math"
	"slices"

	"github.com/zaf/g711"

	"github.com/ata/ata/media"
)

// speech is a second of µ-law frames that can be played in a loop.
type speech [][media.FrameSamples]byte

// newSpeech makes a vowel of wavering pitch at about -15 dBm0. It is never so
// quiet that a DTMF detector could skip it.
func newSpeech() speech {
	const harmonics = 20
	frames := make(speech, media.SampleRate/media.FrameSamples)
	var phase float64
	for n := range media.SampleRate {
		pitch := 140 + 30*math.Sin(2*math.Pi*3*float64(n)/media.SampleRate)
		phase += 2 * math.Pi * pitch / media.SampleRate
		var sample float64
		for k := 1.0; k <= harmonics; k++ {
			sample += 3000 / k * math.Sin(k*phase)
		}
		frames[n/media.FrameSamples][n%media.FrameSamples] = g711.EncodeUlawFrame(int16(sample))
	}
	return frames
}

func isSpeech(payload []byte) bool {
	const silence = 0xFF
	return slices.ContainsFunc(payload, func(code byte) bool { return code != silence })
}
