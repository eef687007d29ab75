package config

import (
	"strings"
	"testing"
)

func TestRemoteControlNeedsCallersAndAGoodPIN(t *testing.T) {
	for setting, want := range map[string]string{
		"{pin: 97531086}":              "remote.from",
		"{from: [], pin: 97531086}":    "remote.from",
		"{from: 21}":                   "remote.pin",
		"{from: 21, pin: 97531}":       "6 to 16 digits",
		"{from: 21, pin: '97531086#'}": "6 to 16 digits",
	} {
		_, err := Parse([]byte(minimal+"    remote: "+setting), ".")
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "97531") {
			t.Errorf("%s: got %v, want %s and no PIN", setting, err, want)
		}
	}
	warnings := mustParse(t, minimal+"    remote: {from: 21, pin: 97531086}", ".").Warnings
	if !strings.Contains(strings.Join(warnings, "\n"), "hands_free") {
		t.Errorf("with no hands-free port: %q", warnings)
	}
}
