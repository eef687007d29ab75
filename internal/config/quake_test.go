package config_test

import (
	"strings"
	"testing"

	"github.com/ata/ata/internal/config"
)

func TestQuakeMistakesAreNamed(t *testing.T) {
	const line = "lines: [{name: a, number: 1, server: 127.0.0.1, ports: [{name: p}]}]\nquake: "
	for keys, complaint := range map[string]string{
		"predict: true":                   "needs the site's latitude",
		"min_intensity: 5":                "is no intensity",
		"ring: 200":                       "quake.ring",
		"prompts: nowhere":                "quake.prompts",
		"feeds: [{name: a, url: feed.a}]": "starts with ws:// or wss://",
		"feeds: [{name: a, url: 'ws://127.0.0.1'}, {name: a, url: 'ws://127.0.0.1'}]": "another feed",
	} {
		if _, err := config.Parse([]byte(line+"{area: here, "+keys+"}"), t.TempDir()); err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("%s: got %v, want %q", keys, err, complaint)
		}
	}
}
