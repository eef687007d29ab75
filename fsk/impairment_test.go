package fsk

import (
	"flag"
	"fmt"
	"testing"
)

var effort = flag.Int("effort", 1, "multiplies the bursts that are sent over simulated lines")

func TestDecoderInNoise(t *testing.T) {
	for _, c := range []struct {
		standard     Standard
		snr, percent int
	}{
		{NTT, 10, 100}, {NTT, 8, 100}, {NTT, 6, 99}, {NTT, 4, 95},
		{Bellcore, 10, 100}, {Bellcore, 8, 99}, {Bellcore, 6, 90},
		{ETSI, 10, 100}, {ETSI, 8, 99}, {ETSI, 6, 90},
	} {
		t.Run(fmt.Sprintf("%s at %d dB", c.standard, c.snr), func(t *testing.T) {
			t.Parallel()
			bursts := 200 * *effort
			read := readOver(t, line{standard: c.standard, snr: float64(c.snr)}, bursts)
			t.Logf("read %d of %d", read, bursts)
			if read*100 < c.percent*bursts {
				t.Errorf("want at least %d%%", c.percent)
			}
		})
	}
}

// On these lines most frames are damaged, and some of those still add up.
func TestDecoderReadsNoWrongNumber(t *testing.T) {
	for name, l := range map[string]line{
		"4 dB":   {snr: 4},
		"3 dB":   {snr: 3},
		"2 dB":   {snr: 2},
		"1 dB":   {snr: 1},
		"clicks": {snr: 20, clicks: 3},
		"gaps":   {snr: 20, gaps: 2},
	} {
		for _, standard := range []Standard{NTT, Bellcore, ETSI} {
			l.standard, l.seizure, l.lead = standard, -1, 60
			t.Run(fmt.Sprintf("%s with %s", standard, name), l.readsNoWrongNumber)
		}
	}
}

func (l line) readsNoWrongNumber(t *testing.T) {
	t.Parallel()
	bursts := 300 * *effort
	t.Logf("read %d of %d", readOver(t, l, bursts), bursts)
}

func TestDecoderOnFaultyLines(t *testing.T) {
	for name, l := range map[string]line{
		"perfect":           {},
		"space 6 dB up":     {twist: 6},
		"mark 6 dB up":      {twist: -6},
		"low-pass":          {tilt: 1},
		"high-pass":         {tilt: -1},
		"1% sharp":          {frequency: 0.01},
		"1% flat":           {frequency: -0.01},
		"4% fast":           {baud: 0.04},
		"4% slow":           {baud: -0.04},
		"uneven bits":       {jitter: 0.1},
		"very uneven bits":  {jitter: 0.15},
		"clipped":           {level: 12, clip: 0.3},
		"DC":                {level: -22, dc: 8000},
		"hum":               {level: -22, hum: 4000},
		"-36 dBm0":          {level: -22},
		"after ringing":     {level: -22, ringing: true},
		"short lead-in":     {lead: 30},
		"short seizure":     {seizure: 20, lead: 55},
		"1.2 stop bits":     {extraStop: 0.2},
		"1.5 stop bits":     {extraStop: 0.5},
		"4 stop bits":       {extraStop: 3},
		"12 stop bits":      {extraStop: 11},
		"slow, 4 stop bits": {baud: -0.04, extraStop: 3},
		"everything, one way": {level: -16, twist: 3, frequency: 0.005, baud: 0.02, jitter: 0.05,
			extraStop: 1, seizure: 96, lead: 50, clip: 0.9, dc: 1000, hum: 1000, ringing: true},
		"everything, the other": {level: -16, twist: -3, frequency: -0.005, baud: -0.02, jitter: 0.05,
			extraStop: 0.4, seizure: 96, lead: 50, clip: 0.9, dc: -1000, hum: 1000, ringing: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			bursts := 50 * *effort
			for _, l.standard = range []Standard{NTT, Bellcore} {
				for _, l.snr = range []float64{0, 12} {
					if read := readOver(t, l, bursts); read != bursts {
						t.Errorf("%s: read %d of %d with snr %v", l.standard, read, bursts, l.snr)
					}
				}
			}
		})
	}
}
