package textphone

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"

	"github.com/ata/ata/media"
)

// longestRecording is an hour, in samples.
const longestRecording = 3600 * media.SampleRate

// recording gathers what the earpiece gets.
type recording struct {
	file    *os.File
	samples []int16
	cut     bool
}

func (r *recording) add(f *media.Frame) {
	if r.cut = len(r.samples) >= longestRecording; !r.cut {
		r.samples = append(r.samples, f[:]...)
	}
}

// record saves any recording in progress, and starts another unless path is empty.
func (c *Console) record(path string) error {
	var old *recording
	c.locked(func(*state) { old, c.recording = c.recording, nil })
	if old != nil {
		if err := errors.Join(media.WriteWAV(old.file, old.samples), old.file.Close()); err != nil {
			return err
		}
		if old.cut {
			return fmt.Errorf("%s holds only the first hour", old.file.Name())
		}
	}
	if path == "" {
		return nil
	}
	file, err := os.Create(path)
	if err == nil {
		c.locked(func(*state) { c.recording = &recording{file: file} })
	}
	return err
}

func loadClip(path string) (media.Clip, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return media.ReadWAV(file)
}

// playback is a source that says when it has run out.
type playback struct {
	source media.Source
	over   atomic.Bool
}

func (p *playback) Fill(dst []int16) int {
	n := p.source.Fill(dst)
	p.over.Store(n < len(dst))
	return n
}

// play speaks a clip in place of the microphone, and waits for its end.
func (c *Console) play(ctx context.Context, clip media.Clip) error {
	if !c.live() {
		return errOnHook
	}
	p := &playback{source: clip.Repeat(1, 0)}
	c.phone.Say(p)
	defer c.phone.Say(c.mic)
	return c.until(ctx, p.over.Load)
}
