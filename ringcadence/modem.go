package ringcadence

import "math"

const (
	blockSamples = 10 * ms
	markHz       = 1300
	centreHz     = 1700 // midway between mark and space

	leadBlocks = 3 // of steady mark; a burst opens with at least 60 ms
	dataBlocks = 3

	quietestPeak = 160 // -43 dBm0
	// markShare is the part of a block's energy that a steady mark holds.
	markShare = 0.7
	// A notch at centreHz passes under 0.4 of V.23's energy, but more than
	// twice that of white noise or of a 400 Hz tone.
	notchShare = 0.6
)

// modemDetector recognises a V.23 burst by its shape: a steady mark, then
// sound that keeps to the modem's band but no longer to the mark.
type modemDetector struct {
	block      [blockSamples]float64
	filled     int
	lead, data int // blocks of each so far
}

func (m *modemDetector) hear(samples []int16) (found bool) {
	for _, s := range samples {
		m.block[m.filled] = float64(s)
		if m.filled++; m.filled == blockSamples {
			m.filled = 0
			found = m.judgeBlock() || found
		}
	}
	return found
}

func (m *modemDetector) judgeBlock() bool {
	energy, mark, notched := measure(&m.block)
	switch {
	case energy < blockSamples*quietestPeak*quietestPeak/2 || notched > notchShare*energy:
		m.lead, m.data = 0, 0
	case mark > markShare*energy:
		m.lead++
	case m.lead < leadBlocks:
		m.lead = 0
	default:
		m.data++
		return m.data == dataBlocks
	}
	return false
}

// measure returns a block's energy, the part of it at the mark frequency (by
// Goertzel's method), and what a notch at the band's centre leaves.
func measure(block *[blockSamples]float64) (energy, mark, notched float64) {
	markGain := 2 * math.Cos(2*math.Pi*markHz/sampleRate)
	notchGain := 2 * math.Cos(2*math.Pi*centreHz/sampleRate)
	var s1, s2 float64
	for i, x := range block {
		energy += x * x
		s1, s2 = x+markGain*s1-s2, s1
		if i >= 2 {
			y := x - notchGain*block[i-1] + block[i-2]
			notched += y * y
		}
	}
	return energy, (s1*s1 + s2*s2 - markGain*s1*s2) * 2 / blockSamples, notched
}
