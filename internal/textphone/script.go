package textphone

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/ata/ata/media"
)

// MaxScriptBytes limits a script.
const MaxScriptBytes = 1 << 20

// mostClipSamples limits all of a script's files together to an hour.
const mostClipSamples = 3600 * media.SampleRate

// Script is a list of steps that has been checked.
type Script struct {
	steps   []step
	clips   map[string]media.Clip
	samples int
}

type step struct {
	line int
	text string
	do   action
}

type action func(context.Context, *Console) error

// ParseScript checks every step, and loads every file that is to be played, so
// that a slip of the pen cannot abandon a call half way. A line or a semicolon
// ends a step, and a step that starts with # is a comment to the end of its line.
func ParseScript(text string) (*Script, error) {
	if len(text) > MaxScriptBytes {
		return nil, errors.New("the script is over 1 MiB")
	}
	// Windows editors start a file with a byte-order mark, and may save it as UTF-16.
	text, _, err := transform.String(unicode.BOMOverride(transform.Nop), text)
	if err != nil {
		return nil, fmt.Errorf("the script is not text: %w", err)
	}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	s := &Script{clips: map[string]media.Clip{}}
	for i, line := range strings.Split(text, "\n") {
		for text := range strings.SplitSeq(line, ";") {
			if text = strings.TrimSpace(text); strings.HasPrefix(text, "#") {
				break
			} else if text == "" {
				continue
			}
			do, err := s.parseStep(text)
			if s.steps = append(s.steps, step{i + 1, text, do}); err != nil {
				return nil, s.steps[len(s.steps)-1].failed(err)
			}
		}
	}
	if len(s.steps) == 0 {
		return nil, errors.New("the script has no steps")
	}
	return s, nil
}

func (s step) failed(err error) error {
	return fmt.Errorf("line %d: %.80s: %w", s.line, printable(s.text), err)
}

func (s *Script) parseStep(text string) (action, error) {
	words := strings.Fields(text)
	verb, rest := words[0], strings.TrimSpace(text[len(words[0]):])
	switch verb {
	case "lift", "hangup", "flash":
		if rest != "" {
			return nil, fmt.Errorf("%s takes nothing after it", verb)
		}
		return hookAction(verb), nil
	case "dial":
		keys := strings.Join(words[1:], "")
		if _, err := media.DTMF(keys); err != nil || keys == "" {
			return nil, errors.Join(errors.New("dial takes keys: 0 to 9, *, # and A to D"), err)
		}
		return dialAction(keys, 0), nil
	case "pulse":
		return parsePulse(words[1:])
	case "wait":
		return parseWait(rest)
	case "expect":
		return parseExpect(words[1:])
	case "play":
		return s.parsePlay(rest)
	case "record":
		if rest == "" {
			return nil, errors.New("record takes a file's name, or stop")
		}
		if rest == "stop" {
			rest = ""
		}
		return func(_ context.Context, c *Console) error { return c.record(rest) }, nil
	}
	return nil, errors.New("unknown step: use lift, hangup, flash, dial, pulse, wait, expect, play or record")
}

func hookAction(verb string) action {
	return func(ctx context.Context, c *Console) error {
		switch verb {
		case "lift":
			c.lift()
		case "hangup":
			c.hangUp()
		default:
			return c.sent(ctx, c.flash())
		}
		return nil
	}
}

func dialAction(keys string, perSecond int) action {
	return func(ctx context.Context, c *Console) error { return c.sent(ctx, c.dial(keys, perSecond)) }
}

func parsePulse(words []string) (action, error) {
	perSecond, ok := 10, len(words) == 1
	if len(words) == 2 {
		perSecond, ok = map[string]int{"10pps": 10, "20pps": 20}[words[1]]
	}
	if !ok || strings.Trim(words[0], "0123456789") != "" {
		return nil, errors.New("pulse takes digits, and then perhaps 10pps or 20pps")
	}
	return dialAction(words[0], perSecond), nil
}

func parseWait(text string) (action, error) {
	if text == "" {
		return func(ctx context.Context, c *Console) error {
			if err := c.until(ctx, never); ctx.Err() == nil {
				return err
			}
			return nil // an interrupt is how this step is meant to end
		}, nil
	}
	length, err := parseDuration(text)
	return func(ctx context.Context, c *Console) error {
		_, err := c.within(ctx, length, never)
		return err
	}, err
}

func (s *Script) parsePlay(path string) (action, error) {
	if path == "" {
		return nil, errors.New("play takes a WAV file's name")
	}
	clip, loaded := s.clips[path]
	if !loaded {
		var err error
		if clip, err = loadClip(path); err != nil {
			return nil, err
		}
		if s.samples += len(clip); s.samples > mostClipSamples {
			return nil, errors.New("the script's files are over an hour long in all")
		}
		s.clips[path] = clip
	}
	return func(ctx context.Context, c *Console) error { return c.play(ctx, clip) }, nil
}

func parseDuration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 {
		return 0, errors.New("a time looks like 500ms, 3s or 2m")
	}
	return d, nil
}

// Run carries out a script, and stops at the first step that fails. A recording
// is saved either way.
func (c *Console) Run(ctx context.Context, s *Script) error {
	for _, step := range s.steps {
		if err := step.do(ctx, c); err != nil {
			return errors.Join(step.failed(err), c.record(""))
		}
	}
	return c.record("")
}

func never() bool { return false }

// sent waits for dialling that has begun without error.
func (c *Console) sent(ctx context.Context, err error) error {
	if err != nil {
		return err
	}
	return c.until(ctx, func() bool { return !c.phone.Active() })
}

// until looks at a condition once a frame.
func (c *Console) until(ctx context.Context, met func() bool) error {
	for ticks := time.Tick(media.FrameTime); !met(); {
		select {
		case <-ctx.Done():
			return errors.New("interrupted")
		case <-c.phone.Done():
			return c.phone.Err()
		case <-ticks:
		}
	}
	return nil
}

// within reports whether a condition was met in time.
func (c *Console) within(ctx context.Context, limit time.Duration, met func() bool) (ok bool, err error) {
	began := time.Now()
	err = c.until(ctx, func() bool {
		ok = met()
		return ok || time.Since(began) >= limit
	})
	return ok, err
}
