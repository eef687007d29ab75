// Package audiocheck proves that audio passes: one end plays a tone, and the
// other looks for it in what it hears.
package audiocheck

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"sync"
	"time"

	"github.com/ata/ata/media"
)

const (
	tonePeak = 6000
	// A tone counts when it lasts this many frames, 100 ms, at a quarter of the
	// level that Tone sends and with a tenth of the energy heard.
	toneFrames = 5
	leastPeak  = tonePeak / 4
	leastShare = 0.1
	// A recorder keeps the first ten minutes.
	maxFrames = int(10 * time.Minute / media.FrameTime)
)

// Tone returns an endless sine wave. Multiples of 50 Hz are told apart best.
func Tone(hz float64) media.Source { return &tone{step: 2 * math.Pi * hz / media.SampleRate} }

type tone struct{ step, phase float64 }

func (t *tone) Fill(dst []int16) int {
	for i := range dst {
		dst[i] = int16(tonePeak * math.Sin(t.phase))
		t.phase = math.Mod(t.phase+t.step, 2*math.Pi)
	}
	return len(dst)
}

// Recorder keeps what an ear hears. The zero value is ready, and it is safe
// for concurrent use.
type Recorder struct {
	mu     sync.Mutex
	frames []heardFrame
	resets int
}

type heardFrame struct {
	audio media.Frame
	at    time.Time
}

// WriteFrame records 20 ms.
func (r *Recorder) WriteFrame(f *media.Frame) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.frames) < maxFrames {
		r.frames = append(r.frames, heardFrame{*f, time.Now()})
	}
}

// Reset forgets what has been heard.
func (r *Recorder) Reset() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.frames = nil
	r.resets++
}

func (r *Recorder) snapshot() (frames []heardFrame, resets int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.frames, r.resets
}

// Samples returns all that has been heard.
func (r *Recorder) Samples() []int16 {
	frames, _ := r.snapshot()
	samples := make([]int16, 0, len(frames)*media.FrameSamples)
	for i := range frames {
		samples = append(samples, frames[i].audio[:]...)
	}
	return samples
}

// Heard reports whether a tone has been heard.
func (r *Recorder) Heard(hz float64) bool {
	_, ok := (&search{hz: hz}).resume(r)
	return ok
}

// Wait waits for a tone, and returns when its first frame arrived.
func (r *Recorder) Wait(ctx context.Context, hz float64) (time.Time, error) {
	poll := time.NewTicker(media.FrameTime)
	defer poll.Stop()
	for s := (search{hz: hz}); ; {
		if at, ok := s.resume(r); ok {
			return at, nil
		}
		select {
		case <-poll.C:
		case <-ctx.Done():
			return time.Time{}, fmt.Errorf("no %g Hz tone in %v of audio: %w", hz, time.Duration(s.next)*media.FrameTime, ctx.Err())
		}
	}
}

// search looks at each frame of a recording once.
type search struct {
	hz                float64
	next, run, resets int
}

func (s *search) resume(r *Recorder) (time.Time, bool) {
	frames, resets := r.snapshot()
	if resets != s.resets {
		*s = search{hz: s.hz, resets: resets}
	}
	for ; s.next < len(frames); s.next++ {
		if !holds(&frames[s.next].audio, s.hz) {
			s.run = 0
		} else if s.run++; s.run == toneFrames {
			return frames[s.next+1-toneFrames].at, true
		}
	}
	return time.Time{}, false
}

func holds(f *media.Frame, hz float64) bool {
	var power float64
	for _, sample := range f {
		power += float64(sample) * float64(sample) / media.FrameSamples
	}
	peak := Peak(f[:], hz)
	return peak >= leastPeak && peak*peak/2 >= leastShare*power
}

// Peak returns the amplitude of one frequency in some audio.
func Peak(samples []int16, hz float64) float64 {
	var sum complex128
	turn, wave := cmplx.Rect(1, 2*math.Pi*hz/media.SampleRate), complex(1, 0)
	for _, sample := range samples {
		sum += complex(float64(sample), 0) * wave
		wave *= turn
	}
	return 2 * cmplx.Abs(sum) / float64(max(1, len(samples)))
}
