package textphone

import (
	"context"
	"io"
	"time"

	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/media"
)

const (
	// The backlogs, in frames, bound the delay that a pipe can add here.
	speakerBacklog = 25
	micBacklog     = 10
	// lateAudio is how long a line may send nothing before that counts as silence.
	lateAudio = 200 * time.Millisecond
	// longestStall bounds the catching up after the process was held.
	longestStall = time.Second
)

// earpiece takes the line's audio.
type earpiece struct{ *Console }

func (e earpiece) WriteFrame(f *media.Frame) {
	e.locked(func(*state) {
		e.heardTo = time.Now()
		e.hear(f)
	})
}

// keepTime supplies the silence that an idle line does not send, so that tones
// end, recordings keep their length and a sound card never runs dry.
func (c *Console) keepTime(ctx context.Context) {
	for ticks := time.Tick(media.FrameTime); ctx.Err() == nil; <-ticks {
		c.locked(func(s *state) {
			if time.Since(c.heardTo) > longestStall {
				c.heardTo = time.Now().Add(-lateAudio)
			}
			for ; time.Since(c.heardTo) >= lateAudio; c.heardTo = c.heardTo.Add(media.FrameTime) {
				var f media.Frame
				if s.bell {
					c.soundBell(&f)
				}
				c.hear(&f)
			}
		})
	}
}

// soundBell warbles between 1,000 and 1,333 Hz.
func (c *Console) soundBell(f *media.Frame) {
	const loudness = 5000
	c.bellPhase++
	halfPeriod := 3 + c.bellPhase/2%2
	for i := range f {
		f[i] = int16(loudness - 2*loudness*(i/halfPeriod%2))
	}
}

// hear runs with the lock held.
func (c *Console) hear(f *media.Frame) {
	select {
	case c.speaker <- *f:
	default: // there is none, or it is too far behind
	}
	if c.recording != nil {
		c.recording.add(f)
	}
	s := &c.state
	if !s.lifted && !s.monitored {
		return
	}
	c.keys.Detect(f[:], func(key byte) {
		s.heardKeys = lastKeys(s.heardKeys + string(key))
		c.emit(Event{Kind: "key", Value: string(key)})
	})
	if hearing := c.listener.hear(f); hearing != s.hearing {
		s.hearing = hearing
		if hearing == silence || hearing == sound {
			c.emit(Event{Kind: hearing})
		} else {
			c.emit(Event{Kind: "tone", Value: hearing})
		}
	}
}

func playTo(ctx context.Context, w io.Writer, frames <-chan media.Frame) error {
	var data [portwire.AudioBytes]byte
	for {
		select {
		case <-ctx.Done():
			return nil
		case f := <-frames:
			portwire.EncodeAudio(&data, &f)
			if _, err := w.Write(data[:]); err != nil {
				return err
			}
		}
	}
}

// microphone holds the newest audio from a pipe. What is said while nobody
// listens is lost, as it is in a real handset.
type microphone chan media.Frame

// Fill takes one frame, or silence if none is ready.
func (m microphone) Fill(dst []int16) int {
	clear(dst)
	select {
	case f := <-m:
		copy(dst, f[:])
	default:
	}
	return len(dst)
}

// listen reads no faster than a sound card whose clock is 0.1% fast.
func (m microphone) listen(ctx context.Context, r io.Reader) error {
	var data [portwire.AudioBytes]byte
	for due := time.Now(); ctx.Err() == nil; due = due.Add(media.FrameTime * 999 / 1000) {
		if _, err := io.ReadFull(r, data[:]); err != nil {
			return err
		}
		var f media.Frame
		if err := portwire.DecodeAudio(data[:], &f); err != nil {
			return err
		}
		if len(m) == cap(m) {
			m.Fill(nil)
		}
		m <- f
		if time.Since(due) > longestStall {
			due = time.Now().Add(-longestStall)
		}
		time.Sleep(time.Until(due))
	}
	return nil
}
