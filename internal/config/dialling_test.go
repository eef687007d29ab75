package config

import (
	"slices"
	"strings"
	"testing"
)

func TestEveryRegionHasItsEmergencyNumbers(t *testing.T) {
	want := map[string]string{"jp": "119", "us": "911", "uk": "999", "de": "112", "au": "000"}
	for _, region := range RegionJP.Choices() {
		numbers := mustParse(t, "region: "+region+"\n"+minimal, ".").Lines[0].Emergency.Numbers
		if !slices.Contains(numbers, want[region]) {
			t.Errorf("%s has %v", region, numbers)
		}
	}
}

func TestDiallingMistakes(t *testing.T) {
	for setting, want := range map[string]string{
		`dial_plan: "(1|[2-)"`:                                      "is not a dial plan: row 2",
		"forward: {always: 119}":                                    "forward.always: 119 may reach an emergency centre",
		"forward: {no_answer: 184110}":                              "forward.no_answer: 184110 may reach",
		"rings: [{ring: 400/2000}]":                                 "fits no call",
		"rings: [{from: 1, ring: 400}]":                             `rings[0].ring: "400"`,
		"ports: [{name: a, ring: jingle}]":                          "no ring has that name",
		"ports: [{name: a, extension: 119}]":                        "119 calls for help",
		"ports: [{name: a, extension: '*10'}]":                      "digits only",
		"ports: [{name: a, extension: 21}, {name: 21}]":             "already calls port 21",
		"ports: [{name: a, caller_id_format: sdmf}]":                "standard is ntt",
		"ports: [{name: a, hotline_delay: 2s}]":                     "no hotline",
		"ports: [{name: a, role: dedicated, hotline: 21}]":          "dials only emergency numbers",
		"ports: [{name: a, type: sip, ring: 400/2000}]":             "type: analog",
		"ports: [{name: a, extension: 2}, {name: b, extension: 2}]": "already calls port a",
	} {
		if _, err := Parse([]byte(minimal+"    "+setting), "."); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", setting, err, want)
		}
	}
}

func TestWarnsOfWhatDelaysAnEmergencyNumber(t *testing.T) {
	const port = "ports: [{name: a}]\n    "
	for setting, want := range map[string]string{
		port + `dial_plan: "(11xx|0x.)"`:                           "starts with 119",
		port + "dial_plan: 0xxxxxxxxx\n    emergency: {prefix: 0}": "starts with 0119",
		"ports: [{name: a, extension: 1101}]":                      "extension: starts with 110",
		port + `dial_plan: "(2xx|xx.)"`:                            "",
		"ports: [{name: 1190}]":                                    "name: starts with 119",
		"ports: [{name: a, extension: 112}]":                       "",
	} {
		got := strings.Join(mustParse(t, minimal+"    "+setting, ".").Warnings, "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", setting, got, want)
		}
	}
}
