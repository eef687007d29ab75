package config

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/media"
)

func TestMistakesInReportsAreNamed(t *testing.T) {
	const hook = `{name: a, webhook: "http://127.0.0.1:9/hidden"}`
	to := func(destinations string) string { return "report: {destinations: [" + destinations + "]}" }
	for emergency, want := range map[string]string{
		to("{name: a}"): "exactly one of",
		to("{name: a, call: 201, mail: a@example.net}"):             "exactly one of",
		to("{name: a, call: 201}"):                                  "report.message: is required",
		to("{name: a, call: 201, dtmf: 1x}"):                        "destinations[0].dtmf",
		to("{name: a, call: 201, contact_id: 12A4}"):                "destinations[0].contact_id",
		to("{name: a, call: 201, dtmf: 1, contact_id: 1234}"):       "not both",
		to("{name: a, call: 201, dtmf: 1, token: hidden}"):          "goes with webhook",
		to("{name: a, mail: a@example.net}"):                        "top-level mail",
		to("{name: a, mail: nobody}"):                               "not a mail address",
		to("{name: a, webhook: hidden}"):                            "destinations[0].webhook",
		to(hook + "," + hook):                                       "must differ",
		to("{name: a, call: 201, dtmf: 1, confirm: true}"):          "destinations[0].confirm: needs a listener",
		to("{name: a, call: 201, contact_id: 1234, confirm: true}"): "destinations[0].confirm: needs a listener",
		to("{name: a, mail: a@example.net, confirm: true}"):         "destinations[0].confirm: needs a listener",
		to("{name: a, call: 201, confirm: perhaps}"):                "destinations[0].confirm",
		"report: {confirm: true, destinations: [" + hook + "]}":     "report.confirm: needs a listener",
		to(hook) + ", sensors: [{name: s, kind: flood}]":            "sensors[0].kind",
		"report: {backup_line: lobby}":                              "another line",
		"report: {backup_line: attic}":                              "another line",
		"report: {again_after: 1s}":                                 "10s or more",
		"sensors: [{name: smoke}]":                                  "nowhere to report",
		to(hook) + ", sensors: [{name: button}]":                    "must differ",
		to(hook) + ", sensors: [{name: s, destinations: to}]":       `no destination named "to"`,
		to(hook) + ", sensors: [{name: s, destinations: [a, a]}]":   "twice",
		to(hook) + ", sensors: [{name: s, message: none.wav}]":      "sensors[0].message: cannot play",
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

func TestDestinationsFollowTheReportsConfirmUnlessTheySetTheirOwn(t *testing.T) {
	dir, wav := t.TempDir(), new(strings.Builder)
	if err := media.WriteWAV(wav, make(media.Clip, 800)); err != nil {
		t.Fatal(err)
	}
	writeFile(t, dir, "help.wav", wav.String())
	for report, want := range map[string][]string{
		"":               {"asks"},
		"confirm: false": {"asks"},
		"confirm: true":  {"to", "plain", "asks"},
	} {
		cfg := mustParse(t, minimal+`    emergency:
      report:
        `+report+`
        to: 200
        message: help.wav
        destinations:
          - {name: plain, call: 201}
          - {name: asks, call: 202, confirm: true}
          - {name: excused, call: 203, confirm: false}
          - {name: pager, call: 204, dtmf: "1"}
          - {name: hook, webhook: "http://127.0.0.1:9", confirm: false}
`, dir)
		var got []string
		for _, d := range cfg.Lines[0].Emergency.Report.Select(nil) {
			if d.Confirms() {
				got = append(got, d.Name)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("with %q, %q confirm; want %q", report, got, want)
		}
	}
}

func TestASensorsEventImpliesItsKind(t *testing.T) {
	for keys, want := range map[string]SensorKind{
		"":           SensorOther,
		"event: 109": SensorOther, "event: 110": SensorFire, "event: 118": SensorFire, "event: 119": SensorOther,
		"event: 120": SensorPerson, "event: 123": SensorPerson, "event: 124": SensorOther,
		"kind: fire": SensorFire, "kind: person, event: 110": SensorPerson, "kind: other, event: 120": SensorOther,
	} {
		cfg := mustParse(t, minimal+`    emergency:
      report: {destinations: [{name: a, webhook: "http://127.0.0.1:9"}]}
      sensors: [{name: s, `+keys+`}]
`, t.TempDir())
		if got := cfg.Lines[0].Emergency.Sensors[0].EffectiveKind(); got != want {
			t.Errorf("%q: got %s, want %s", keys, got, want)
		}
	}
}
