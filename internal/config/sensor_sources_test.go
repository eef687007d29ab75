package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestMistakesInSensorSources(t *testing.T) {
	const line = "\nlines: [{name: a, number: '100', server: localhost, ports: [{name: p}], emergency: {sensors: [{name: s, "
	for text, want := range map[string]string{
		line + "mqtt: {topic: a}}]}}]":                                                     "add a top-level mqtt section",
		line + "mqtt: {topic: 'a/#/b'}}]}}]":                                               "is not a topic",
		line + "motion: {above: 15}}]}}]":                                                  "add a top-level gps or fading section",
		"mqtt: {broker: 'http://localhost'}" + line + "}]}}]":                              "is not a broker",
		"mqtt: {broker: 'me:hunter2@host'}" + line + "}]}}]":                               "holds a login",
		"gps: {gpsd: localhost}" + line + "}]}}]":                                          "is not a host and port",
		"gps: {gpsd: 'localhost:1', nmea: a}" + line + "}]}}]":                             "takes exactly one of",
		"fading: {levels: a, table: [{hz: 9, kmh: 9}, {hz: 9, kmh: 20}]}" + line + "}]}}]": "than the row before",
	} {
		file := filepath.Join(t.TempDir(), "ata.yaml")
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(file); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s\ngave %v, want %q", text, err, want)
		}
	}
}
