package voicemail

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

const (
	// backlog is how far the disk may fall behind before audio is lost: 10 s.
	backlog = 500
	// syncPeriod is the most that a power cut loses.
	syncPeriod = time.Second
	// quietPeak, -54 dBFS, is above an idle channel and far below a whisper.
	quietPeak  = 64
	quietLimit = 15 * time.Second
	finishKey  = '#'
)

type audioFile interface {
	io.WriteCloser
	Sync() error
}

// tape is a recording under way. The audio path only queues frames; the call's
// script writes them.
type tape struct {
	box     *Box
	message Message
	file    audioFile
	frames  chan media.Frame
	limit   int64 // bytes of audio
	written int64
	soundAt time.Time // zero while nothing has been said
}

// newTape sets room aside for a message, and opens its file.
func (b *Box) newTape(s *Settings, caller sip.Identity) (*tape, error) {
	b.lock()
	defer b.mu.Unlock()
	limit := b.room(s)
	if limit == 0 {
		return nil, errFull
	}
	now := time.Now()
	m := Message{ID: newID(now), Time: now, Number: caller.Number, Name: caller.Name, Absent: caller.Absent}
	file, err := b.folder.create(m)
	if err != nil {
		return nil, err
	}
	b.reserved += headerBytes + limit
	b.recordings.Add(1)
	b.announce(Recording, m)
	return &tape{box: b, message: m, file: file, limit: limit, frames: make(chan media.Frame, backlog)}, nil
}

// WriteFrame never waits for the disk.
func (t *tape) WriteFrame(f *media.Frame) {
	select {
	case t.frames <- *f:
	default:
	}
}

// record writes until the call ends, the caller finishes or falls silent, or the tape is full.
func (t *tape) record(ctx context.Context, keys <-chan byte) error {
	began, ticker := time.Now(), time.NewTicker(syncPeriod)
	defer ticker.Stop()
	for t.written < t.limit {
		var err error
		select {
		case <-ctx.Done():
			return t.drain()
		case key := <-keys:
			if key == finishKey {
				return t.drain()
			}
		case frame := <-t.frames:
			err = t.write(&frame)
		case <-ticker.C:
			if min(time.Since(began), time.Since(t.soundAt)) >= quietLimit && len(t.frames) == 0 {
				return nil
			}
			err = t.file.Sync()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (t *tape) drain() error {
	for range len(t.frames) {
		frame := <-t.frames
		if err := t.write(&frame); err != nil {
			return err
		}
	}
	return nil
}

func (t *tape) write(frame *media.Frame) error {
	if slices.Max(frame[:]) > quietPeak || slices.Min(frame[:]) < -quietPeak {
		t.soundAt = time.Now()
	}
	var pcm [portwire.AudioBytes]byte
	portwire.EncodeAudio(&pcm, frame)
	n, err := t.file.Write(pcm[:min(int64(len(pcm)), t.limit-t.written)])
	t.written += int64(n)
	return err
}

// eject keeps whatever was said, and gives back the room that was not used.
func (t *tape) eject() error {
	b, m := t.box, t.message
	closing := t.file.Close()
	b.lock()
	defer b.mu.Unlock()
	var size int64
	var err error
	if t.soundAt.IsZero() {
		err = b.folder.remove(m.ID)
	} else {
		size, err = b.folder.seal(m.ID)
	}

	b.reserved -= headerBytes + t.limit
	b.recordings.Add(-1)
	if size == 0 || err != nil { // the next start tries again to seal it
		b.announce(Discarded, m)
	} else {
		m.setLength(size)
		b.messages = append(b.messages, m)
		b.sort()
		b.announce(Recorded, m)
	}
	return errors.Join(closing, err)
}
