package motion

import (
	"errors"
	"math"
	"slices"
	"strconv"
)

// The envelope of a signal that fades at f Hz (its greatest Doppler shift) has
// nearly all its spectrum below 2f, with a root-mean-square frequency close to f.
// Rates of 1 to 100 Hz therefore need the band up to 200 Hz. Above it is noise.
const (
	bandTop  = 200
	noiseTop = 250

	enoughFades     = 400  // for a steady figure
	averagedSeconds = 20   // at most, however slow the fading
	rmsOverRate     = 1.03 // of a Rayleigh envelope within its band, by simulation
	settlingSeconds = 3
	leastDepth      = 0.025 // variance over squared mean; Rayleigh fading has 0.27
	leastOverNoise  = 2.0
	lowestHum       = 25 // Hz; below it, fading itself can look like one tone
)

// spectrum is the variance at each whole frequency, over the squared mean.
type spectrum [noiseTop + 1]float64

// fadingMeter measures the fading rate of signal levels, once a second.
type fadingMeter struct {
	rate    int       // levels a second
	levels  []float64 // the second being filled, and half a second before it
	filled  int
	history []spectrum
}

// parseLevel turns a level in dB, against any reference, into an amplitude.
func parseLevel(line string) (float64, error) {
	level, err := strconv.ParseFloat(line, 64)
	if err != nil || !(math.Abs(level) <= 300) {
		return 0, errors.New("it is not a level from -300 to 300 dB")
	}
	return math.Pow(10, level/20), nil
}

// add takes an amplitude. At the end of a second it returns the rate, which is 0
// unless the signal has faded deeply, and clear of the noise, for some seconds.
func (m *fadingMeter) add(amplitude float64) (hz float64, measured bool) {
	m.levels = append(m.levels, amplitude)
	if m.filled++; m.filled < m.rate {
		return 0, false
	}
	latest, noise := analyse(m.levels[len(m.levels)-m.rate:])
	straddling, _ := analyse(m.levels[:m.rate]) // has what the window hides at each second's ends
	m.levels, m.filled = append(m.levels[:0], m.levels[len(m.levels)-m.rate/2:]...), 0
	if depth := sum(latest[:]); depth < leastDepth || depth < leastOverNoise*noise || latest.hums() {
		m.history = nil
		return 0, true
	}
	latest.add(&straddling)
	m.history = append(m.history[max(0, len(m.history)+1-averagedSeconds):], latest)
	if len(m.history) < settlingSeconds {
		return 0, true
	}
	return m.average(), true
}

// average looks no further back than it must, to follow a change of speed.
func (m *fadingMeter) average() (hz float64) {
	var total spectrum
	for seconds := 1; seconds <= len(m.history); seconds++ {
		total.add(&m.history[len(m.history)-seconds])
		total[0] = total[1] // stands in for the slowest fades, which left with the mean
		if hz = total.rmsFrequency() / rmsOverRate; hz*float64(seconds) >= enoughFades {
			break
		}
	}
	return hz
}

// analyse returns one second's spectrum in the band, less the noise, and how
// much noise the band held.
func analyse(levels []float64) (s spectrum, noise float64) {
	n := float64(len(levels))
	mean := sum(levels) / n
	windowed := make([]float64, len(levels))
	for i, level := range levels {
		windowed[i] = (level/mean - 1) * (1 - math.Cos(2*math.Pi*float64(i)/n)) / 2
	}
	const hannPower = 3.0 / 8
	for f, squared := range goertzel(windowed) {
		s[f] = 2 * squared / (n * n * hannPower)
	}
	s[0] = 0
	floor := sum(s[bandTop+1:]) / (noiseTop - bandTop)
	clear(s[bandTop+1:])
	for f := 1; f <= bandTop; f++ {
		s[f] -= floor
	}
	return s, floor * bandTop
}

func (s *spectrum) add(other *spectrum) {
	for f := range s {
		s[f] += other[f]
	}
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

// goertzel returns the squared magnitude of one second at each frequency.
func goertzel(second []float64) (squared spectrum) {
	var k, last, before spectrum
	for f := range k {
		k[f] = 2 * math.Cos(2*math.Pi*float64(f)/float64(len(second)))
	}
	for _, x := range second {
		for f := range k {
			last[f], before[f] = x+k[f]*last[f]-before[f], last[f]
		}
	}
	for f := range k {
		squared[f] = last[f]*last[f] + before[f]*before[f] - k[f]*last[f]*before[f]
	}
	return squared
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
