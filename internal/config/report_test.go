package config

import (
	"fmt"
	"strings"
	"testing"
)

func TestMistakesInReportsAreNamed(t *testing.T) {
	const hook = `{name: a, webhook: "http://127.0.0.1:9/hidden"}`
	to := func(destinations string) string { return "report: {destinations: [" + destinations + "]}" }
	for emergency, want := range map[string]string{
		to("{name: a}"): "exactly one of",
		to("{name: a, call: 201, mail: a@example.net}"):           "exactly one of",
		to("{name: a, call: 201}"):                                "report.message: is required",
		to("{name: a, call: 201, dtmf: 1x}"):                      "destinations[0].dtmf",
		to("{name: a, call: 201, contact_id: 12A4}"):              "destinations[0].contact_id",
		to("{name: a, call: 201, dtmf: 1, contact_id: 1234}"):     "not both",
		to("{name: a, call: 201, dtmf: 1, token: hidden}"):        "goes with webhook",
		to("{name: a, mail: a@example.net}"):                      "top-level mail",
		to("{name: a, mail: nobody}"):                             "not a mail address",
		to("{name: a, webhook: hidden}"):                          "destinations[0].webhook",
		to(hook + "," + hook):                                     "must differ",
		"report: {backup_line: lobby}":                            "another line",
		"report: {backup_line: attic}":                            "another line",
		"report: {again_after: 1s}":                               "10s or more",
		"sensors: [{name: smoke}]":                                "nowhere to report",
		to(hook) + ", sensors: [{name: button}]":                  "must differ",
		to(hook) + ", sensors: [{name: s, destinations: to}]":     `no destination named "to"`,
		to(hook) + ", sensors: [{name: s, destinations: [a, a]}]": "twice",
		to(hook) + ", sensors: [{name: s, message: none.wav}]":    "sensors[0].message: cannot play",
	} {
		_, err := Parse([]byte(minimal+"    emergency: {"+emergency+"}"), t.TempDir())
		if got := fmt.Sprint(err); !strings.Contains(got, want) || strings.Contains(got, "hidden") {
			t.Errorf("%s: got %v, want %q", emergency, err, want)
		}
	}
}

func TestTextThatNobodyHearsNeedsNoSynthesiser(t *testing.T) {
	cfg := mustParse(t, minimal+`    emergency:
      report: {text: Help, destinations: [{name: a, webhook: "http://127.0.0.1:9"}]}
      sensors: [{name: smoke, text: Smoke}]
speech: {command: no-such-program}
`, t.TempDir())
	if e := cfg.Lines[0].Emergency; e.Report.Audio != nil || e.Sensors[0].Audio != nil {
		t.Error("the text was spoken")
	}
}
