package contactid

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/media"
)

const (
	maxKeys   = 256
	pauseKey  = ','
	pauseTime = 1000 * ms
	// margin lets the audio path open before the first key, and drain after the last.
	margin = 500 * ms
)

// DTMF returns a script that presses up to 256 keys: 0-9, *, # and A-D, with a
// comma for a pause of one second. Nothing acknowledges them.
func DTMF(keys string) (exchange.Script, error) {
	clip, err := dialString(keys)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, s *exchange.Session) error {
		return s.Play(ctx, clip.Repeat(1, 0))
	}, nil
}

func dialString(keys string) (media.Clip, error) {
	if len(keys) > maxKeys {
		return nil, fmt.Errorf("%d keys and pauses are too many: the limit is %d", len(keys), maxKeys)
	}
	if strings.Trim(keys, string(pauseKey)) == "" {
		return nil, errors.New("there is no key to send")
	}
	clip := make(media.Clip, margin)
	for _, key := range strings.ToUpper(keys) {
		sound := make(media.Clip, pauseTime)
		if key != pauseKey {
			tone, err := media.DTMF(string(key))
			if err != nil {
				return nil, fmt.Errorf("%w, or a comma for a pause", err)
			}
			sound = sound[:tone.Fill(sound)]
		}
		clip = append(clip, sound...)
	}
	return append(clip, make(media.Clip, margin)...), nil
}
