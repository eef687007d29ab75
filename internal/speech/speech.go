// Package speech turns text into a telephone message with a synthesiser that
// is installed on the machine.
package speech

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/ata/ata/media"
)

const (
	timeout      = 30 * time.Second
	maxOutput    = 64 << 20
	maxComplaint = 300
	audible      = 100 // a sample's size
)

var languagePattern = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_+-]{0,39}$`)

// Synthesiser is a program that reads UTF-8 text on its standard input and
// writes a WAV file to its standard output. The zero value is espeak-ng.
type Synthesiser struct {
	// Command is the program and its arguments, in which {language} is replaced. No shell reads it.
	Command []string
	// Dir is where it runs.
	Dir string
}

// Speak returns the sound of text.
func (s Synthesiser) Speak(ctx context.Context, text, language string) (media.Clip, error) {
	switch {
	case strings.TrimSpace(text) == "":
		return nil, errors.New("there is no text")
	case !languagePattern.MatchString(language):
		return nil, fmt.Errorf("%q is not a language, such as ja or en-us", language)
	}
	if len(s.Command) == 0 {
		if strings.HasPrefix(strings.ToLower(language), "ja") && strings.ContainsFunc(text, isKanji) {
			return nil, errors.New("espeak-ng cannot read kanji: write the text in kana, or set speech.command")
		}
		s.Command = []string{"espeak-ng", "-v", "{language}", "-s", "150", "-b", "1", "--stdin", "--stdout"}
		text = strings.ReplaceAll(text, "[", "[ ") // two together would start phoneme codes
	}
	wav, err := s.run(ctx, text, language)
	if err != nil {
		return nil, err
	}
	clip, err := media.ReadWAV(bytes.NewReader(wav))
	if err != nil {
		return nil, fmt.Errorf("%s wrote no usable WAV file to its standard output: %w", s.Command[0], err)
	}
	if !slices.ContainsFunc(clip, func(x int16) bool { return x > audible }) {
		return nil, fmt.Errorf("%s made only silence of the text", s.Command[0])
	}
	return clip, nil
}

func isKanji(r rune) bool { return unicode.Is(unicode.Han, r) }

func (s Synthesiser) run(ctx context.Context, text, language string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	name := s.Command[0]
	cmd := exec.CommandContext(ctx, name)
	for _, arg := range s.Command[1:] {
		cmd.Args = append(cmd.Args, strings.ReplaceAll(arg, "{language}", language))
	}
	wav, complaint := capped{limit: maxOutput, full: cancel}, capped{limit: maxComplaint, full: func() {}}
	cmd.Dir, cmd.WaitDelay = s.Dir, time.Second
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(text+"\n"), &wav, &complaint
	switch err := cmd.Run(); {
	case len(wav.data) == maxOutput:
		return nil, fmt.Errorf("%s wrote more than the limit of %d MiB", name, maxOutput>>20)
	case err == nil:
		return wav.data, nil
	case errors.Is(err, exec.ErrNotFound):
		return nil, fmt.Errorf("%s is not installed: install it, set speech.command, or give a WAV file", name)
	case ctx.Err() != nil:
		return nil, fmt.Errorf("%s did not finish in time: %w", name, ctx.Err())
	default:
		return nil, fmt.Errorf("%s failed: %w: %q", name, err, bytes.TrimSpace(complaint.data))
	}
}

// capped keeps the start of what is written to it.
type capped struct {
	data  []byte
	limit int
	full  func()
}

func (c *capped) Write(p []byte) (int, error) {
	if c.data = append(c.data, p[:min(len(p), c.limit-len(c.data))]...); len(c.data) == c.limit {
		c.full()
	}
	return len(p), nil
}
