package media

import (
	"math"
	"time"
)

// The format of all audio.
const (
	SampleRate   = 8000
	FrameSamples = 160
	FrameTime    = 20 * time.Millisecond
)

const sampleTime = time.Second / SampleRate

// Frame is 20 ms of audio.
type Frame [FrameSamples]int16

// Source produces audio on demand.
type Source interface {
	// Fill writes samples to dst and returns how many. It returns fewer than
	// len(dst) only at the source's end.
	Fill(dst []int16) int
}

// Sink consumes audio.
type Sink interface {
	// WriteFrame never blocks, and neither keeps nor changes the frame. It may
	// be called from several goroutines.
	WriteFrame(*Frame)
}

func saturate(sample int32) int16 {
	return int16(max(math.MinInt16, min(math.MaxInt16, sample)))
}
