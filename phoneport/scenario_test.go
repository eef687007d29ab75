package phoneport

import (
	"flag"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/ata/ata/fsk"
)

var update = flag.Bool("update", false, "rewrite the transcripts in testdata")

// TestScenarios plays each transcript. Its unindented lines are commands or
// comments; the indented ones are what must follow, timed in seconds.
func TestScenarios(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.txt")
	if len(files) == 0 {
		t.Fatal("no transcripts")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			want := strings.Split(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n")
			got := play(t, want)
			if *update {
				if err := os.WriteFile(file, []byte(strings.Join(got, "\n")), 0o644); err != nil {
					t.Fatal(err)
				}
				return
			}
			got, want = append(got, "(the end)"), append(want, "(the end)")
			for i := range min(len(got), len(want)) {
				if got[i] != want[i] {
					t.Fatalf("%s:%d\n got %s\nwant %s", file, i+1, got[i], want[i])
				}
			}
		})
	}
}

func play(t *testing.T, script []string) (transcript []string) {
	var p *pair
	for _, line := range script {
		if strings.HasPrefix(line, " ") {
			continue
		}
		transcript = append(transcript, line)
		switch verb, argument, _ := strings.Cut(line, " "); verb {
		case "", "#":
		case "phone":
			p = newPair(t, argument == "caller-id")
		default:
			if err := p.obey(t, verb, argument); err != nil {
				t.Fatalf("%s: %v", line, err)
			}
			p.exchange()
			for _, entry := range p.log {
				transcript = append(transcript, strings.TrimRight(entry, " "))
			}
			p.log = nil
		}
	}
	return transcript
}

func (p *pair) obey(t *testing.T, verb, argument string) error {
	number := func() int {
		n, err := strconv.Atoi(argument)
		if err != nil {
			t.Fatal(err)
		}
		return n
	}
	switch verb {
	case "wait":
		p.wait(number())
	case "slow":
		p.slowness = int64(number()) * ms
	case "ring":
		p.office.Ring(identity(argument))
	case "cancel":
		p.office.StopRing()
	case "connect":
		p.office.Connect()
	case "polarity":
		p.office.Reverse(argument == "reverse")
	case "supervise":
		p.office.Supervise(argument == "on")
	case "lift":
		p.terminal.Lift()
	case "hang-up":
		p.terminal.HangUp()
	case "flash":
		p.terminal.Flash()
	case "dial":
		return p.terminal.Dial(argument)
	case "pulse":
		return p.terminal.Pulse(argument, 10)
	default:
		t.Fatalf("unknown command %q", verb)
	}
	return nil
}

func identity(text string) *fsk.Message {
	switch reason := fsk.Reason(text); reason {
	case "":
		return nil
	case fsk.Private, fsk.Unavailable, fsk.Payphone, fsk.Conflict:
		return &fsk.Message{Standard: fsk.NTT, Absent: reason}
	}
	return &fsk.Message{Standard: fsk.NTT, Number: text}
}
