package media

import (
	"math"
	"math/cmplx"
)

// The detector measures the eight tones in steps of 5 ms. A glance at the last
// 15 ms names a candidate key; a close look at the last 35 ms, the most that a
// 40 ms key is sure to fill, confirms it.
const (
	stepSamples = 40
	glanceSteps = 3
	lookSteps   = 7
	// releaseSteps lies between the glances that a 10 ms dropout spoils and
	// those that a 30 ms pause does.
	releaseSteps = 5

	// The share of all energy that the two tones must hold. A glance asks for
	// little, because it underrates tones that are off frequency. The close
	// look is what refuses speech, and keys under 30 ms.
	glancePurity   = 0.4
	lookPurity     = 0.85
	harmonicPurity = 0.96 // for two tones that could be harmonics of one voice

	// Each limit lies between what Q.24 says to accept and to reject.
	maxDetuning     = 0.0235
	minLevel        = -28 // dBm0 for each tone
	maxRowExcess    = 9   // dB
	maxColumnExcess = 6   // dB
)

var (
	minTonePower = amplitude(minLevel) * amplitude(minLevel) / 2
	// quietEnergy is a step far too weak to be part of a key.
	quietEnergy = int64(minTonePower * stepSamples / 4)
	toneProbes  = newToneProbes()
)

// DTMFDetector finds key presses in audio, to the limits that ITU-T Q.24 lists
// for NTT and AT&T. It accepts keys of 40 ms, 1.8% off frequency and as weak as
// -27 dBm0, with the low tone up to 8 dB louder or the high tone up to 5 dB. A
// pause of 30 ms separates keys and a dropout of 10 ms does not.
//
// The zero value is ready. A detector is not safe for concurrent use.
type DTMFDetector struct {
	partial  [stepSamples]int16
	buffered int

	steps  [lookSteps + 1]step // a ring
	count  uint                // of steps taken
	quiet  int                 // quiet steps in a row, up to the ring's length
	held   byte                // the key last reported, until it is released
	misses int                 // glances in a row without the held key
	seen   byte                // the last glance's candidate
	streak int                 // glances in a row with that candidate
}

// step is the spectrum of 5 ms.
type step struct {
	energy float64
	tones  [len(dtmfHertz)]complex128
}

// Detect reads more samples, in pieces of any length. It calls found once for
// each key, 30 to 40 ms after the key's start.
func (d *DTMFDetector) Detect(samples []int16, found func(key byte)) {
	if d.buffered > 0 {
		n := copy(d.partial[d.buffered:], samples)
		if d.buffered += n; d.buffered < stepSamples {
			return
		}
		d.advance(&d.partial, found)
		samples = samples[n:]
	}
	for ; len(samples) >= stepSamples; samples = samples[stepSamples:] {
		d.advance((*[stepSamples]int16)(samples), found)
	}
	d.buffered = copy(d.partial[:], samples)
}

func (d *DTMFDetector) advance(samples *[stepSamples]int16, found func(key byte)) {
	if !d.measure(samples) {
		return
	}
	row, column, key := d.glance()
	if key != d.seen {
		d.seen, d.streak = key, 0
	}
	d.streak = min(d.streak+1, lookSteps)
	if key == d.held {
		d.misses = 0
		return
	}
	if d.misses++; d.misses >= releaseSteps {
		d.held = 0
	}
	if key != 0 && d.streak > lookSteps-glanceSteps && d.confirm(row, column) {
		d.held, d.misses = key, 0
		found(key)
	}
}

// measure adds a step to the ring. It reports false in lasting silence, when
// there is nothing left to decide.
func (d *DTMFDetector) measure(samples *[stepSamples]int16) bool {
	var energy int64
	for i := 0; i < stepSamples; i += 4 {
		a, b, c, e := int64(samples[i]), int64(samples[i+1]), int64(samples[i+2]), int64(samples[i+3])
		energy += a*a + b*b + c*c + e*e
	}
	quiet := energy < quietEnergy
	if quiet && d.quiet == len(d.steps) {
		return false
	}
	d.count++
	if quiet {
		d.quiet++
		*d.back(0) = step{}
	} else {
		d.quiet = 0
		d.back(0).energy = float64(energy)
		toneProbes.correlate(samples, &d.back(0).tones)
	}
	return true
}

// back returns the step taken n before the latest.
func (d *DTMFDetector) back(n uint) *step {
	return &d.steps[(d.count-n)%uint(len(d.steps))]
}

// glanceAt sums one tone, in phase, over the 15 ms that ended n steps ago.
func (d *DTMFDetector) glanceAt(tone int, n uint) complex128 {
	turn := toneProbes.turn[tone]
	return d.back(n).tones[tone] + turn*(d.back(n + 1).tones[tone]+turn*d.back(n + 2).tones[tone])
}

// glance returns the strongest tone of each group, and their key if they stand out.
func (d *DTMFDetector) glance() (row, column int, key byte) {
	row, rowPower := d.strongest(0)
	column, columnPower := d.strongest(groupSize)
	energy := d.back(0).energy + d.back(1).energy + d.back(2).energy
	if 2*(rowPower+columnPower) <= glancePurity*glanceSteps*stepSamples*energy {
		return row, column, 0
	}
	return row, column, keypad[row*groupSize+column-groupSize]
}

func (d *DTMFDetector) strongest(first int) (tone int, power float64) {
	tone = first
	for t := first; t < first+groupSize; t++ {
		if p := norm(d.glanceAt(t, 0)); p > power {
			tone, power = t, p
		}
	}
	return tone, power
}

// confirm applies the limits on frequency, level, twist and purity.
func (d *DTMFDetector) confirm(row, column int) bool {
	rowPower, rowPitch := d.look(row)
	columnPower, columnPitch := d.look(column)
	if min(rowPower, columnPower) < minTonePower {
		return false
	}
	if twist := 10 * math.Log10(rowPower/columnPower); twist > maxRowExcess || twist < -maxColumnExcess {
		return false
	}
	var energy float64
	for n := range uint(lookSteps) {
		energy += d.back(n).energy
	}
	purity := (rowPower + columnPower) * lookSteps * stepSamples / energy
	return purity >= harmonicPurity || purity >= lookPurity && !harmonic(columnPitch/rowPitch)
}

// harmonic reports whether two of a voice's first five harmonics have this
// ratio. DTMF's frequencies avoid such ratios unless they are detuned.
func harmonic(ratio float64) bool {
	for _, interval := range [...]float64{5.0 / 4, 4.0 / 3, 3.0 / 2, 5.0 / 3, 2} {
		if math.Abs(ratio/interval-1) < 0.01 {
			return true
		}
	}
	return false
}

// look returns a tone's true pitch, in radians a step, and its mean power at
// that pitch, or zeros if it is too far from the nominal one.
func (d *DTMFDetector) look(tone int) (power, pitch float64) {
	// How far the phase turns from one glance to the next gives the frequency.
	var turn complex128
	for n := range uint(lookSteps - glanceSteps) {
		turn += d.glanceAt(tone, n) * cmplx.Conj(d.glanceAt(tone, n+1))
	}
	drift := cmplx.Phase(turn * cmplx.Conj(toneProbes.turn[tone]))
	nominal := radians(dtmfHertz[tone]) * stepSamples
	if turn == 0 || math.Abs(drift) > maxDetuning*nominal {
		return 0, 0
	}
	turn *= complex(1/math.Sqrt(norm(turn)), 0)
	var sum complex128
	for n := range uint(lookSteps) {
		sum = sum*turn + d.back(lookSteps - 1 - n).tones[tone]
	}
	const length = lookSteps * stepSamples
	lossWithinStep := 1 - drift*drift/12
	return 2 * norm(sum) / (length * length * lossWithinStep), nominal + drift
}

func norm(z complex128) float64 {
	return real(z)*real(z) + imag(z)*imag(z)
}
