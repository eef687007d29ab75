package fsk

// Variances, in samples squared.
const (
	edgeVariance   = 0.3  // of one measurement of an edge
	jitterVariance = 0.02 // that each bit adds to the time of the next
	startVariance  = 0.4  // of a start bit that was found by searching
	periodVariance = 0.03 // of the bit period at first
)

// clock is a Kalman filter that follows the sender's bit boundaries.
type clock struct {
	now    float64 // the position of the next boundary
	period float64 // samples a bit

	nowVariance, periodVariance, covariance float64
}

func newClock(now float64) clock {
	return clock{now: now, period: bitSamples, periodVariance: periodVariance}
}

// restart begins a character. Stop bits may have any length, so only the
// period carries over from the one before.
func (c *clock) restart(now float64) {
	c.now, c.nowVariance, c.covariance = now, startVariance, 0
}

// tick moves on by one bit.
func (c *clock) tick() {
	c.now += c.period
	c.nowVariance += 2*c.covariance + c.periodVariance + jitterVariance
	c.covariance += c.periodVariance
}

// correct takes in an edge that came late by so many samples.
func (c *clock) correct(late float64) {
	weight := 1 / (c.nowVariance + edgeVariance)
	nowGain, periodGain := c.nowVariance*weight, c.covariance*weight
	c.now += nowGain * late
	c.period += periodGain * late
	c.periodVariance -= periodGain * c.covariance
	c.covariance -= nowGain * c.covariance
	c.nowVariance -= nowGain * c.nowVariance
}

// plausible reports whether the clock is within 8% of the standard's rate.
func (c *clock) plausible() bool {
	return c.period > 0.92*bitSamples && c.period < 1.08*bitSamples
}
