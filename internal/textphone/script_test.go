package textphone

import (
	"bufio"
	"strings"
	"testing"
)

func TestScriptMistakesNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"# nothing; lift":         "no steps",
		"lift\r\n\r\nlfit":        "line 3: lfit: unknown step",
		"\xff\xfe\r\x00x\x00":     "line 2: x: unknown step",
		"lift now":                "nothing after it",
		"dial":                    "takes keys",
		"dial 12x":                "takes keys",
		"pulse *":                 "takes digits",
		"pulse 1 15pps":           "takes digits",
		"wait 3":                  "500ms",
		"expect":                  "takes ring",
		"expect ring 5s":          "within 5s",
		"expect tone engaged":     "one of: dial",
		"expect no ring":          "how long",
		"expect keys":             "1 to 64",
		"expect ring within soon": "500ms",
		"play missing.wav":        "missing.wav",
		"play script.go":          "WAV",
		"record":                  "or stop",
		"\x1b[2J":                 "\ufffd[2J",
	} {
		if _, err := ParseScript(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestAHashIsAKeyUnlessItStartsAStep(t *testing.T) {
	s, err := ParseScript("\ufefflift; dial #31# 100; # not; these\r\nhangup\r\n")
	if err != nil || len(s.steps) != 3 || s.steps[1].text != "dial #31# 100" {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestFunctionKeysDialNothing(t *testing.T) {
	keys := make(chan byte, 100)
	readKeys(t.Context(), bufio.NewReader(strings.NewReader("1\x1b[15~\x1b[A\x1bOB\x1b[1;5C2\x1b")), keys)
	var got []byte
	for key := range keys {
		got = append(got, key)
	}
	if string(got) != "12" {
		t.Errorf("got %q", got)
	}
}

func FuzzParseScript(f *testing.F) {
	f.Add("lift; expect tone dial within 2s; dial 100#\npulse 12 20pps; expect no caller A B for 1s; wait")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "play") {
			t.Skip("it would open files")
		}
		if s, err := ParseScript(text); err == nil && len(s.steps) == 0 {
			t.Error("an empty script passed")
		}
	})
}
