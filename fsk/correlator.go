package fsk

const (
	// history is how many samples a correlator remembers: more than one
	// chunk plus all that a receiver looks at around a character.
	history = 512
	chunk   = 160

	// A second-order Butterworth high-pass at 300 Hz removes DC, hum and
	// ringing. Its gain is left out, because nothing depends on the level.
	highPass1, highPass2 = 1.66920, -0.71663

	// Totals are brought back to zero here, long before they lose precision.
	rebaseEnergy = 1e15
)

// totals are running sums over all the samples before some position.
type totals struct {
	tone   [2]complex128
	energy float64
}

// correlator measures the amplitude and phase of a modem's tones over any
// recent stretch of audio, as the difference of two running sums. Positions
// are in samples, and sample n lasts from n to n+1.
type correlator struct {
	modem  *modem
	end    int64 // samples heard
	x1, x2 int
	y1, y2 float64
	ring   [history]totals
}

func (c *correlator) at(position int64) *totals {
	return &c.ring[position&(history-1)]
}

// write takes up to one chunk of samples.
func (c *correlator) write(samples []int16) {
	if c.at(c.end).energy > rebaseEnergy {
		c.rebase()
	}
	x1, x2, y1, y2 := c.x1, c.x2, c.y1, c.y2
	last := c.at(c.end)
	oscillators, end, step := &c.modem.oscillator, c.end, uint(c.end%tonePeriod)
	for _, sample := range samples {
		x := int(sample)
		// The tiny constant keeps a dying filter out of slow subnormal numbers.
		y := float64(x-2*x1+x2) + 1e-20 + highPass2*y2 + highPass1*y1
		x1, x2, y1, y2 = x, x1, y, y1

		oscillator := &oscillators[step]
		if step++; step == tonePeriod {
			step = 0
		}
		end++
		next := c.at(end)
		next.tone[space] = last.tone[space] + scale(oscillator[space], y)
		next.tone[mark] = last.tone[mark] + scale(oscillator[mark], y)
		next.energy = last.energy + y*y
		last = next
	}
	c.x1, c.x2, c.y1, c.y2, c.end = x1, x2, y1, y2, end
}

// skip passes over silence. What came before can no longer be measured.
func (c *correlator) skip(samples int) {
	c.end += int64(samples)
	c.x1, c.x2, c.y1, c.y2 = 0, 0, 0, 0
	*c.at(c.end) = totals{}
}

func (c *correlator) rebase() {
	base := *c.at(c.end)
	for i := range c.ring {
		t := &c.ring[i]
		t.tone[space] -= base.tone[space]
		t.tone[mark] -= base.tone[mark]
		t.energy -= base.energy
	}
}

// total is a tone's running sum at a position that may lie between samples.
func (c *correlator) total(tone uint8, position float64) complex128 {
	whole := int64(position)
	before := c.at(whole).tone[tone&1]
	return before + scale(c.at(whole + 1).tone[tone&1]-before, position-float64(whole))
}

// sum measures a tone between two whole positions.
func (c *correlator) sum(tone uint8, from, to int64) complex128 {
	return c.at(to).tone[tone] - c.at(from).tone[tone]
}

func (c *correlator) energy(from, to int64) float64 {
	return c.at(to).energy - c.at(from).energy
}

// energyUntil is the running sum of energy at a position between samples.
func (c *correlator) energyUntil(position float64) float64 {
	whole := int64(position)
	return c.at(whole).energy + c.energy(whole, whole+1)*(position-float64(whole))
}
