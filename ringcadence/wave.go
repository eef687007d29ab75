package ringcadence

import "math"

const (
	// zeroDBm0 is the peak of a 0 dBm0 sine in 16-bit PCM.
	zeroDBm0 = 22800
	// shortestTable lets a 20 ms frame leave a table in one copy.
	shortestTable = 160
)

// wave is a steady sound. Frequencies are whole hertz, so it repeats within a
// second. The zero wave is silence.
type wave struct {
	hz           []int   // sounded together
	dBm0         float64 // of each
	swingHz      int     // how far a siren strays from hz, either way
	modulationHz int
	depth        float64
}

func sine(dBm0 float64, hz ...int) wave { return wave{hz: hz, dBm0: dBm0} }

// sweep is a siren that rises and falls once a second.
func sweep(dBm0 float64, lowHz, highHz int) wave {
	return wave{hz: []int{(lowHz + highHz) / 2}, swingHz: (highHz - lowHz) / 2, dBm0: dBm0}
}

// modulated varies the amplitude. That is not the sum of two tones, as which
// Japanese ringback is often miswritten.
func (w wave) modulated(hz int, depth float64) wave {
	w.modulationHz, w.depth = hz, depth
	return w
}

// table renders a whole number of periods twice over, so that a copy may start
// anywhere in the first half without wrapping. Silence has no table.
func (w wave) table() []int16 {
	if len(w.hz) == 0 {
		return nil
	}
	period := w.period()
	half := (shortestTable + period - 1) / period * period
	peak := zeroDBm0 * math.Pow(10, w.dBm0/20)
	table := make([]int16, 2*half)
	for i := range half {
		table[i] = int16(math.Round(peak * w.at(2*math.Pi*float64(i)/sampleRate)))
	}
	copy(table[half:], table[:half])
	return table
}

func (w wave) period() int {
	if w.swingHz != 0 {
		return sampleRate
	}
	common := gcd(sampleRate, w.modulationHz)
	for _, hz := range w.hz {
		common = gcd(common, hz)
	}
	return sampleRate / common
}

// at takes the time as the phase of a 1 Hz wave.
func (w wave) at(turn float64) (sum float64) {
	for _, hz := range w.hz {
		sum += math.Sin(turn*float64(hz) - float64(w.swingHz)*math.Sin(turn))
	}
	return sum * (1 + w.depth*math.Sin(turn*float64(w.modulationHz)))
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
