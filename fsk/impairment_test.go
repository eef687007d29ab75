package fsk

import (
	"fmt"
	"testing"
)

func TestDecoderInNoise(t *testing.T) {
	// At 2 dB and below, all that is asked is that no wrong number is read.
	for _, c := range []struct{ snr, percent int }{{10, 100}, {8, 100}, {6, 99}, {4, 95}, {2, 0}, {1, 0}} {
		t.Run(fmt.Sprintf("%d dB", c.snr), func(t *testing.T) {
			const bursts = 500
			read := readOver(t, line{snr: float64(c.snr)}, bursts)
			t.Logf("read %d of %d", read, bursts)
			if read*100 < c.percent*bursts {
				t.Errorf("want at least %d%%", c.percent)
			}
		})
	}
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
		"1.2 stop bits":     {extraStop: 0.2},
		"1.5 stop bits":     {extraStop: 0.5},
		"4 stop bits":       {extraStop: 3},
		"12 stop bits":      {extraStop: 11},
		"slow, 4 stop bits": {baud: -0.04, extraStop: 3},
		"everything, one way": {level: -16, twist: 3, frequency: 0.005, baud: 0.02, jitter: 0.05,
			extraStop: 1, lead: 50, clip: 0.9, dc: 1000, hum: 1000, ringing: true},
		"everything, the other": {level: -16, twist: -3, frequency: -0.005, baud: -0.02, jitter: 0.05,
			extraStop: 0.4, lead: 50, clip: 0.9, dc: -1000, hum: 1000, ringing: true},
	} {
		t.Run(name, func(t *testing.T) {
			const bursts = 50
			for _, l.snr = range []float64{0, 12} {
				if read := readOver(t, l, bursts); read != bursts {
					t.Errorf("read %d of %d with snr %v", read, bursts, l.snr)
				}
			}
		})
	}
}
