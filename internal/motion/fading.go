package motion

import (
	"errors"
	"math"
	"slices"
	"strconv"
)

// The power of a signal that fades at f Hz (its greatest Doppler shift) has a
// spectrum that ends at 2f, and whose root-mean-square frequency is f. Rates of
// 1 to 100 Hz therefore need the band up to 200 Hz. What lies above is noise.
const (
	bandTop  = 200
	noiseTop = 250

	averagedSeconds = 10
	settlingSeconds = 3
	leastDepth      = 0.1 // variance over squared mean; Rayleigh fading has 1
	leastOverNoise  = 2.0
	lowestHum       = 25 // Hz; below it, fading itself can look like one tone
)

// spectrum is the variance at each whole frequency, over the squared mean.
type spectrum [noiseTop + 1]float64

// fadingMeter measures the fading rate of signal levels, once a second.
type fadingMeter struct {
	rate    int // levels a second
	second  []float64
	history []spectrum
}

// parseLevel turns a level in dB, against any reference, into a power.
func parseLevel(line string) (float64, error) {
	level, err := strconv.ParseFloat(line, 64)
	if err != nil || !(math.Abs(level) <= 300) {
		return 0, errors.New("it is not a level from -300 to 300 dB")
	}
	return math.Pow(10, level/10), nil
}

// add takes a power. At the end of a second it returns the rate, which is 0
// unless the signal has faded deeply, and clear of the noise, for some seconds.
func (m *fadingMeter) add(power float64) (hz float64, measured bool) {
	if m.second = append(m.second, power); len(m.second) < m.rate {
		return 0, false
	}
	latest, noise := analyse(m.second)
	m.second = m.second[:0]
	if depth := sum(latest[:]); depth < leastDepth || depth < leastOverNoise*noise || latest.hums() {
		m.history = nil
		return 0, true
	}
	m.history = append(m.history[max(0, len(m.history)+1-averagedSeconds):], latest)
	if len(m.history) < settlingSeconds {
		return 0, true
	}
	var total spectrum
	for _, s := range m.history {
		for f := range s {
			total[f] += s[f]
		}
	}
	return total.rmsFrequency(), true
}

// analyse returns one second's spectrum in the band, less the noise, and how
// much noise the band held.
func analyse(powers []float64) (s spectrum, noise float64) {
	n := float64(len(powers))
	mean := sum(powers) / n
	windowed := make([]float64, len(powers))
	for i, power := range powers {
		windowed[i] = (power/mean - 1) * (1 - math.Cos(2*math.Pi*float64(i)/n)) / 2
	}
	const hannPower = 3.0 / 8
	for f := 1; f <= noiseTop; f++ {
		s[f] = 2 * goertzel(windowed, float64(f)/n) / (n * n * hannPower)
	}
	floor := sum(s[bandTop+1:]) / (noiseTop - bandTop)
	clear(s[bandTop+1:])
	for f := 1; f <= bandTop; f++ {
		s[f] -= floor
	}
	return s, floor * bandTop
}

// hums tells whether one tone, such as mains flicker, holds most of the variance.
func (s *spectrum) hums() bool {
	peak := slices.Index(s[:], slices.Max(s[:]))
	return peak >= lowestHum && sum(s[peak-1:peak+2]) > 0.8*sum(s[:])
}

// rmsFrequency stops a little past the end of the fading's own spectrum, since
// the square would magnify what is left of the noise beyond it.
func (s *spectrum) rmsFrequency() float64 {
	edge := 0
	for rest := 0.9 * sum(s[:]); rest > 0 && edge < bandTop; rest -= s[edge] {
		edge++
	}
	band, moment := s[:min(edge*3/2+2, bandTop)+1], 0.0
	for f, variance := range band {
		moment += float64(f*f) * variance
	}
	if moment <= 0 || sum(band) <= 0 {
		return 0
	}
	return math.Sqrt(moment / sum(band))
}

// goertzel returns the squared magnitude at a frequency in cycles a sample.
func goertzel(samples []float64, frequency float64) float64 {
	var last, before float64
	k := 2 * math.Cos(2*math.Pi*frequency)
	for _, x := range samples {
		last, before = x+k*last-before, last
	}
	return last*last + before*before - k*last*before
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

// Point is a row of a Table.
type Point struct{ Hz, Speed float64 }

// Table turns a fading rate into km/h. Its rows rise, from an implied 0 Hz at
// rest. Speed is linear between them, and past the last.
type Table []Point

func (t Table) speed(hz float64) float64 {
	var from Point
	for i, to := range t {
		if hz <= to.Hz || i == len(t)-1 {
			return from.Speed + (hz-from.Hz)*(to.Speed-from.Speed)/(to.Hz-from.Hz)
		}
		from = to
	}
	return 0
}
