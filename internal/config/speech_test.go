package config

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/media"
)

func TestTextIsSpokenOnceAfterPips(t *testing.T) {
	dir, voice, wav := t.TempDir(), make(media.Clip, 800), new(bytes.Buffer)
	audiocheck.Tone(600).Fill(voice)
	if err := errors.Join(media.WriteWAV(wav, voice), os.WriteFile(filepath.Join(dir, "ja.wav"), wav.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	r := newReader("config", dir, nil)
	(&Speech{Command: []string{testenv.Program(t, "cat"), "{language}.wav"}}).finish(r, "jp")

	first, second := r.speak("a", "fire", ""), r.speak("b", "fire", "ja")
	if err := r.err(); err != nil {
		t.Fatal(err)
	}
	if &first[0] != &second[0] {
		t.Error("one text was spoken twice")
	}
	if audiocheck.Peak(first[:800], 800) < 1000 || !slices.Equal(first[len(first)-len(voice):], voice) {
		t.Error("the clip is not pips and then the voice")
	}
	if r.speak("c", "fire", "en"); r.err() == nil || !strings.Contains(r.err().Error(), "c: cannot be spoken") {
		t.Errorf("a missing voice gives %v", r.err())
	}
}
