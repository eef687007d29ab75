package media

import (
	"os/exec"
	"testing"
	"time"

	"github.com/ata/ata/internal/testenv"
)

func TestDTMFFastRecording(t *testing.T) {
	const want = "06966753564646415180233673141636083381604400826146625368963884821381785073643399"
	if got := detect(readFile(t, testenv.Sample(t, "audio/dtmf-fast-80-digits.wav"))); got != want {
		t.Errorf("read %s\nwant %s", got, want)
	}
}

// Synthetic voices hold their pitch more steadily than people do, which makes
// two harmonics likelier to pass for a key.
func TestDTMFIgnoresSpeech(t *testing.T) {
	espeak := testenv.Program(t, "espeak-ng")
	const text = "Fire, fire! Hello, are you all out of the hall? Our car is on our road now. Oh, ah, er, call one one nine."
	for _, voice := range []string{"en", "en+f2", "en+f4", "en+f5"} {
		for _, pitch := range []string{"30", "65", "99"} {
			file, err := exec.Command(espeak, "--stdout", "-v", voice, "-p", pitch, "-s", "130", text).Output()
			if err != nil {
				t.Fatal(err)
			}
			speech := mustRead(t, file)
			if keys := detect(speech); keys != "" || speech.Duration() < 5*time.Second {
				t.Errorf("voice %s at pitch %s: read %q in %v", voice, pitch, keys, speech.Duration())
			}
		}
	}
}
