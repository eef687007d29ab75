package fsk

import (
	"math"
	"math/cmplx"
)

const (
	sampleRate = 8000
	bitRate    = 1200
	bitSamples = float64(sampleRate) / bitRate

	// Three bits last a whole number of samples.
	groupBits    = 3
	groupMask    = 1<<groupBits - 1
	groupSamples = groupBits * sampleRate / bitRate

	// Every tone is a multiple of toneStep hertz. So it repeats after
	// tonePeriod samples, and a bit can end at only a few phases.
	toneStep   = 100
	tonePeriod = sampleRate / toneStep
	phases     = bitRate / toneStep

	sendPeak = 4550 // -14 dBm0

	characterBits = 10 // a start bit, eight data bits and a stop bit
)

// The values of a bit, which index everything that exists once per tone.
const (
	space = 0
	mark  = 1
)

var (
	v23     = newModem(1300, 2100)
	bell202 = newModem(1200, 2200)
)

// modem is a pair of tones, with the tables for sending and receiving them.
type modem struct {
	hertz [2]int

	// A row of wave is the phase at which a group starts, shifted left by
	// groupBits, plus its bits. advance holds what those bits add to the phase,
	// shifted likewise.
	wave    [phases << groupBits][groupSamples]int16
	advance [1 << groupBits]uint

	// oscillator brings each tone down to 0 Hz.
	oscillator [tonePeriod][2]complex128
}

func newModem(markHertz, spaceHertz int) *modem {
	m := &modem{hertz: [2]int{mark: markHertz, space: spaceHertz}}
	for row := range m.wave {
		m.tabulate(row)
	}
	for n := range m.oscillator {
		for tone, hertz := range m.hertz {
			m.oscillator[n][tone] = cmplx.Rect(1, -2*math.Pi*float64(hertz*n)/sampleRate)
		}
	}
	return m
}

// tabulate fills one row of wave, and of advance where it starts at phase 0.
func (m *modem) tabulate(row int) {
	phase := row >> groupBits
	for bit, n := 0, 0; bit < groupBits; bit++ {
		hertz := m.hertz[row>>bit&1]
		for ; n*bitRate < (bit+1)*sampleRate; n++ {
			elapsed := float64(n)/sampleRate - float64(bit)/bitRate
			cycles := float64(phase)/phases + float64(hertz)*elapsed
			m.wave[row][n] = int16(math.Round(sendPeak * math.Sin(2*math.Pi*cycles)))
		}
		phase = (phase + hertz/toneStep) % phases
	}
	if row <= groupMask {
		m.advance[row] = uint(phase << groupBits)
	}
}
