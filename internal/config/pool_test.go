package config

import (
	"strings"
	"testing"
)

func TestLinesOfAPoolShareItsLimits(t *testing.T) {
	const pool = `lines:
  - {name: a, number: 1, server: 127.0.0.1, pool: trunk}
  - {name: b, number: 2, server: 127.0.0.1, pool: trunk, channels: 5, emergency: {reserved: 3}}
  - {name: c, number: 3, server: 127.0.0.1`
	cfg, err := Parse([]byte(pool+"}"), ".")
	if err != nil {
		t.Fatal(err)
	}
	if a, c := cfg.Lines[0], cfg.Lines[2]; a.Channels != 5 || a.Emergency.Reserved != 3 || c.Channels != 2 {
		t.Errorf("a has %d channels with %d reserved, and c has %d", a.Channels, a.Emergency.Reserved, c.Channels)
	}
	for rest, want := range map[string]string{
		", pool: trunk, channels: 4}": "is 4 here but 5 on line b",
		", emergency: {reserved: 3}}": "more than the line's 2 channels",
	} {
		if _, err := Parse([]byte(pool+rest), "."); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", rest, err, want)
		}
	}
}
