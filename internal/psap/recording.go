package psap

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/ata/ata/media"
)

const (
	// A frame has sound from about -45 dBm0: under quiet speech, over an idle line.
	leastRMS = 90
	// leastSound is more than a click.
	leastSound = 200 * time.Millisecond
)

// review saves a finished leg's audio and says whether there was any sound in it.
func (n *Network) review(g *leg, what string) (fault string) {
	audio := media.Clip(g.heard.Samples())
	switch sound := soundIn(audio); {
	case sound >= leastSound:
		n.tell(Heard, g.id, g.far.name, "heard %.1f s of sound in %.1f s from %s", sound.Seconds(), audio.Duration().Seconds(), g.far)
	case len(audio) == 0:
		n.tell(Silent, g.id, g.far.name, "no audio arrived from %s: check firewalls, --public-address and --rtp-ports", g.far)
		fault = "no audio arrived in the " + what
	default:
		n.tell(Silent, g.id, g.far.name, "heard only silence in %.1f s from %s", audio.Duration().Seconds(), g.far)
		fault = "the " + what + " was silent"
	}
	if n.plan.SaveDir == "" || len(audio) == 0 {
		return fault
	}
	// No part of the name is the caller's to choose.
	path := filepath.Join(n.plan.SaveDir, fmt.Sprintf("%s-%d-%s.wav", g.placed.Format("20060102-150405"), g.id, what))
	if err := saveWAV(path, audio); err != nil {
		n.tell(NotSaved, g.id, path, "cannot save the audio: %v", err)
		return "the " + what + " could not be saved"
	}
	n.tell(Saved, g.id, path, "saved %s", path)
	return fault
}

func soundIn(audio media.Clip) (sound time.Duration) {
	for frame := range slices.Chunk(audio, media.FrameSamples) {
		var energy int64
		for _, sample := range frame {
			energy += int64(sample) * int64(sample)
		}
		if energy >= leastRMS*leastRMS*media.FrameSamples {
			sound += media.FrameTime
		}
	}
	return sound
}

func saveWAV(path string, audio media.Clip) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	return errors.Join(media.WriteWAV(file, audio), file.Close())
}
