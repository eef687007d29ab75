package speech

import (
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/testenv"
)

func TestEspeakSpeaksTheWholeText(t *testing.T) {
	testenv.Program(t, "espeak-ng")
	for language, text := range map[string]string{"en": "--help $(fire) on the second floor.\n", "ja": "かじです。にかいです。\n"} {
		once, err := Synthesiser{}.Speak(t.Context(), text, language)
		if err != nil || once.Duration() < time.Second {
			t.Fatalf("%s: %v of speech: %v", language, once.Duration(), err)
		}
		if thrice, err := (Synthesiser{}).Speak(t.Context(), strings.Repeat(text, 3), language); err != nil || len(thrice) < 2*len(once) {
			t.Errorf("%s: three lines last %v, and one %v: %v", language, thrice.Duration(), once.Duration(), err)
		}
	}
}

func TestFailuresNameTheCause(t *testing.T) {
	testenv.Program(t, "espeak-ng")
	for _, c := range []struct{ command, text, language, cause string }{
		{"", " ", "en", "no text"},
		{"", "fire", "-w", "not a language"},
		{"", "fire", "zz", "espeak-ng failed"},
		{"", "火事です", "ja", "kanji"},
		{"", "...", "en", "only silence"},
		{"no-such-synthesiser", "fire", "en", "no-such-synthesiser is not installed"},
		{"cat", "fire", "en", "no usable WAV"},
		{"cat voice-{language}", "fire", "en", "voice-en"},
		{"cat /dev/zero", "fire", "en", "limit of 64 MiB"},
	} {
		_, err := Synthesiser{Command: strings.Fields(c.command)}.Speak(t.Context(), c.text, c.language)
		if err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
