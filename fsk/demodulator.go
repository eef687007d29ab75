package fsk

import (
	"math"
	"math/cmplx"
)

// memory is the share of a path's phase reference that survives each bit, so
// the reference spans about three bits. A longer one would gain little in
// noise, and would lag behind a sender that is off frequency.
const memory = 0.65

// follow is how far the phase reference moves from where the clock puts an edge
// to where it was heard. More suits uneven bits, and less suits noise.
const follow = 0.5

// A path that trails the other by beam, in bits' worth of signal, is dropped.
// That saves work on a clean line.
const (
	beam       = 0.6
	dropped    = -math.MaxFloat64 // the score of such a path
	unrivalled = math.MaxFloat32  // the margin of the other
)

// path is one guess at the bits of a character. The sender's phase is
// continuous, so every guess predicts the phase of the next bit, and is scored
// by how well the signal agrees. That is worth several decibels over judging
// each bit by its energy alone.
type path struct {
	clock
	reference complex128 // the recent signal, as a phasor of the last bit's tone
	score     float64
	margin    float64 // the least by which it has beaten a rival
	bits      uint    // the first is the lowest
}

// demodulator reads characters with a two-state Viterbi search, in which each
// path keeps its own phase and bit clock.
type demodulator struct {
	correlator
	// slip is how fast the other tone's phase gains on each tone's, in cycles
	// a sample. lag is the inverse, in samples a radian.
	slip, lag [2]float64
}

func (d *demodulator) tune(m *modem) {
	d.modem = m
	for tone := range d.slip {
		d.slip[tone] = float64(m.hertz[1-tone]-m.hertz[tone]) / sampleRate
		d.lag[tone] = 1 / (2 * math.Pi * d.slip[tone])
	}
}

// shift restates a phasor of the other tone as one of this tone, for a sender
// that changes between them at the given position.
func (d *demodulator) shift(z complex128, tone uint8, position float64) complex128 {
	// A sample is taken in the middle of the stretch that it stands for.
	return z * turn(d.slip[tone]*(position-0.5))
}

// character reads the character whose start bit begins at p.now, and leaves p
// at the end of its stop bit.
func (d *demodulator) character(p *path) byte {
	var banks [2][2]path
	paths, next := &banks[0], &banks[1] // indexed by their last bit
	width := beam * p.bitStrength()

	p.score, p.margin, p.bits = 0, unrivalled, 0
	d.take(&paths[space], p, d.weigh(p, mark, space), unrivalled, 0)
	paths[mark].score = dropped

	for i := 1; i < characterBits-1; i++ {
		toSpace, spaceMargin := d.bestWay(paths, space)
		toMark, markMargin := d.bestWay(paths, mark)
		next[space].score, next[mark].score = dropped, dropped
		if toSpace.score > toMark.score-width {
			d.take(&next[space], &paths[toSpace.last], toSpace, spaceMargin, i)
		}
		if toMark.score > toSpace.score-width {
			d.take(&next[mark], &paths[toMark.last], toMark, markMargin, i)
		}
		paths, next = next, paths
	}
	stop, margin := d.bestWay(paths, mark)
	d.take(p, &paths[stop.last], stop, margin, characterBits-1)
	return byte(p.bits >> 1)
}

// likeliestPeriod tries a frame's first character at a few bit rates. It may
// have no edge for eight bits, by when a clock that is 4% out has lost the phase.
func (d *demodulator) likeliestPeriod(p *path) float64 {
	best, bestFit := bitSamples, math.Inf(-1)
	for _, period := range [...]float64{bitSamples, 0.97 * bitSamples, 1.03 * bitSamples} {
		trial := *p
		trial.period = period
		d.character(&trial)
		if fit := trial.score / (trial.now - p.now); fit > bestFit {
			best, bestFit = period, fit
		}
	}
	return best
}

// bestWay returns the better of the two ways to go on with tone, and by how
// much it is the better.
func (d *demodulator) bestWay(paths *[2]path, tone uint8) (best branch, margin float64) {
	if paths[space].score == dropped {
		return d.weigh(&paths[mark], mark, tone), unrivalled
	}
	best = d.weigh(&paths[space], space, tone)
	if paths[mark].score == dropped {
		return best, unrivalled
	}
	rival := d.weigh(&paths[mark], mark, tone)
	if rival.score > best.score {
		best, rival = rival, best
	}
	return best, best.score - rival.score
}

// branch is a step from one bit to the next. It is small enough to stay in
// registers.
type branch struct {
	last, tone uint8
	heard      complex128
	score      float64
}

// weigh scores a path, whose last bit is last, if it goes on with tone.
func (d *demodulator) weigh(p *path, last, tone uint8) branch {
	heard := d.total(tone, p.now+p.period) - d.total(tone, p.now)
	expected := p.reference
	if tone != last {
		expected = d.shift(expected, tone, p.now)
	}
	return branch{last, tone, heard, p.score + magnitude(expected+heard) - magnitude(expected)}
}

// take sets p to from and a branch, which is bit i of its character.
func (d *demodulator) take(p, from *path, b branch, margin float64, i int) {
	*p = *from
	if b.tone != b.last {
		// An edge that is early or late leaves the new tone out of phase.
		offset := b.heard * cmplx.Conj(d.shift(p.reference, b.tone, p.now))
		late := d.lag[b.tone] * imag(offset) / (magnitude(offset) + 1)
		edge := p.now + late
		p.correct(late)
		p.reference = d.shift(p.reference, b.tone, p.now+follow*(edge-p.now))
	}
	p.reference = scale(p.reference, memory) + b.heard
	p.score = b.score
	if margin < p.margin {
		p.margin = margin
	}
	p.bits |= uint(b.tone) << i
	p.tick()
}

// idle extends p, whose last bit is a mark, by another.
func (d *demodulator) idle(p *path) {
	p.reference = scale(p.reference, memory) + d.total(mark, p.now+p.period) - d.total(mark, p.now)
	p.tick()
}

// bitWindow is a bit's length in whole samples.
const bitWindow = 7

// mayStart is a cheap test that rules out most places for a start bit.
func (d *demodulator) mayStart(at int64) bool {
	return 2*power(d.sum(space, at, at+bitWindow)) > power(d.sum(mark, at, at+bitWindow))
}

// startScore says how much better a start bit at a position continues p than
// another mark does. It is near 1 at a true start bit, and negative amid marks.
func (d *demodulator) startScore(p *path, at int64) float64 {
	start, rest := d.continuations(p, at)
	return (magnitude(start) - magnitude(rest)) / p.bitStrength()
}

// bestStart returns the likeliest position of a start bit, from first to last.
func (d *demodulator) bestStart(p *path, first, last int64) int64 {
	best, bestFit := first, math.Inf(-1)
	// A later start takes in more samples, and must earn their worth.
	perSample := p.bitStrength() / p.period
	for at := first; at <= last; at++ {
		start, _ := d.continuations(p, at)
		if fit := magnitude(start) - perSample*float64(at-first); fit > bestFit {
			best, bestFit = at, fit
		}
	}
	return best
}

// continuations extends p's reference with marks up to a position, and then
// with a start bit or with one more mark.
func (d *demodulator) continuations(p *path, at int64) (start, rest complex128) {
	before := p.reference + d.at(at).tone[mark] - d.total(mark, p.now)
	start = d.shift(before, space, float64(at)) + d.sum(space, at, at+bitWindow)
	return start, before + d.sum(mark, at, at+bitWindow)
}

// bitStrength is the magnitude that one recent bit has had.
func (p *path) bitStrength() float64 {
	return magnitude(p.reference)*(1-memory) + 1
}
