package config

import (
	"strings"
	"testing"
)

func TestSiteOnTheEquatorIsASite(t *testing.T) {
	site := mustParse(t, minimal+"site: {latitude: 0, longitude: -78.5, civic: {country: ec}}", "").Site
	if latitude, longitude, ok := site.Point(); !ok || latitude != 0 || longitude != -78.5 || site.Civic.Country != "EC" {
		t.Errorf("got %v, %v, %v in %q", latitude, longitude, ok, site.Civic.Country)
	}
}

func TestMistakesOfLocation(t *testing.T) {
	for text, want := range map[string]string{
		"site: {latitude: 139.77, longitude: 35.68}":               "outside the range -90 to 90",
		"site: {latitude: NaN, longitude: 1}":                      "site.latitude",
		"site: {latitude: 35.68}":                                  "both latitude and longitude",
		"site: {civic: {country: Japan}}":                          "two letters",
		"    emergency: {send_location: true}":                     "has no place to send",
		"    emergency: {services: [{number: 911, service: gas}]}": "not one of the line's emergency numbers",
	} {
		if _, err := Parse([]byte(minimal+text), ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestGPSAloneIsAPlaceToSend(t *testing.T) {
	cfg := mustParse(t, minimal+"    emergency: {send_location: true}\ngps: {gpsd: \"127.0.0.1:2947\"}", "")
	if !cfg.Lines[0].Emergency.SendLocation {
		t.Error("send_location is off")
	}
}
