package fsk

import (
	"math"
	"slices"
)

const (
	// leastCertainty is the logarithm of the odds that a frame needs against
	// its likeliest rival: more than a million to one.
	leastCertainty = 14

	// A character was hit by a click or a gap if one bit has steadyRatio times
	// the energy of another, and its misfit is more than disturbedRatio times
	// the usual, plus disturbedShare of the tones' power.
	steadyRatio    = 2.5
	disturbedRatio = 2.5
	disturbedShare = 0.02
)

// reading is how one character was decided.
type reading struct {
	score, margin   float64 // of its path
	samples, energy float64
	steady          bool // in loudness, so that neither a click nor a gap is in it
}

// assess describes the character from edge to the end of p.
func (c *correlator) assess(p *path, edge float64) reading {
	quietest, loudest := math.MaxFloat64, 0.0
	for at := int64(edge); at+bitWindow <= int64(p.now); at += bitWindow / 2 {
		energy := c.energy(at, at+bitWindow)
		if energy < quietest {
			quietest = energy
		}
		if energy > loudest {
			loudest = energy
		}
	}
	return reading{
		score: p.score, margin: p.margin,
		samples: p.now - edge, energy: c.energyUntil(p.now) - c.energyUntil(edge),
		steady: loudest < steadyRatio*quietest,
	}
}

// misfit is the power of the difference between what was heard and what the
// chosen bits would sound like, if their tones had a peak of twice tone.
func (r reading) misfit(tone float64) float64 {
	return (r.energy-4*tone*r.score)/r.samples + 2*tone*tone
}

// evidence is the readings of a frame's characters.
//
// A sum of eight bits catches any one wrong character, but two can cancel out:
// on a bad line, about one frame in a hundred adds up and is wrong. So a frame
// that has no better check is believed only if at most one character is in doubt.
type evidence []reading

// convincing reports whether it is safe to rule out two wrong characters.
func (e evidence) convincing() bool {
	tone := e.tone()
	noise := e.usualMisfit(tone)
	disturbed := disturbedRatio*noise + disturbedShare*2*tone*tone

	weakest, nextWeakest := math.Inf(1), math.Inf(1)
	for _, r := range e {
		if !r.steady && r.misfit(tone) > disturbed {
			r.margin = 0 // a margin means something only in steady noise
		}
		weakest, nextWeakest = min(weakest, r.margin), min(nextWeakest, max(weakest, r.margin))
	}
	return 2*tone*(weakest+nextWeakest) > leastCertainty*noise
}

// tone is the mean score of a sample, which is half the peak of the tones.
func (e evidence) tone() float64 {
	var score, samples float64
	for _, r := range e {
		score += r.score
		samples += r.samples
	}
	return score / samples
}

// usualMisfit is the median, which a few disturbed characters cannot move.
func (e evidence) usualMisfit(tone float64) float64 {
	misfits := make([]float64, 0, maxFrame)
	for _, r := range e {
		misfits = append(misfits, r.misfit(tone))
	}
	slices.Sort(misfits)
	return max(misfits[len(misfits)/2], 0)
}
