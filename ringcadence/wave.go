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
	hz           int
	dBm0         float64
	modulationHz int
	depth        float64
}

func sine(hz int, dBm0 float64) wave { return wave{hz: hz, dBm0: dBm0} }

// modulated varies the amplitude. That is not the sum of two tones, as which
// Japanese ringback is often miswritten.
func (w wave) modulated(hz int, depth float64) wave {
	w.modulationHz, w.depth = hz, depth
	return w
}

// table renders a whole number of periods twice over, so that a copy may start
// anywhere in the first half without wrapping. Silence has no table.
func (w wave) table() []int16 {
	if w.hz == 0 {
		return nil
	}
	period := sampleRate / gcd(sampleRate, gcd(w.hz, w.modulationHz))
	half := (shortestTable + period - 1) / period * period
	peak := zeroDBm0 * math.Pow(10, w.dBm0/20)
	table := make([]int16, 2*half)
	for i := range half {
		turn := 2 * math.Pi * float64(i) / sampleRate
		envelope := 1 + w.depth*math.Sin(turn*float64(w.modulationHz))
		table[i] = int16(math.Round(peak * envelope * math.Sin(turn*float64(w.hz))))
	}
	copy(table[half:], table[:half])
	return table
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
