package media

const (
	predictorOrder = 12
	// Pitch periods from 250 Hz down to 67 Hz.
	minPeriod, maxPeriod = 32, 120
)

// concealer carries a sound on past its last frame. A linear predictor keeps
// tones going in phase, so that a DTMF key survives a lost packet, and the last
// pitch period of what it failed to predict keeps a voice going.
type concealer struct {
	weights    [predictorOrder]float64 // latest sample first
	past       [predictorOrder]float64
	excitation [maxPeriod]float64
	period     int
	position   int
}

func (c *concealer) begin(last *Frame) {
	var x [FrameSamples]float64
	for i, sample := range last {
		x[i] = float64(sample)
	}
	c.weights, c.period, c.position = fitPredictor(&x), pitchPeriod(&x), 0
	for i := range c.period {
		n := FrameSamples - c.period + i
		c.excitation[i] = x[n]
		for k, weight := range c.weights {
			c.excitation[i] -= weight * x[n-1-k]
		}
	}
	for k := range c.past {
		c.past[k] = x[FrameSamples-1-k]
	}
}

func (c *concealer) next(gain float64) int16 {
	sample := c.excitation[c.position]
	c.position = (c.position + 1) % c.period
	for k, weight := range c.weights {
		sample += weight * c.past[k]
	}
	copy(c.past[1:], c.past[:])
	c.past[0] = max(-1<<15, min(1<<15, sample))
	return saturate(int32(c.past[0] * gain))
}

// fitPredictor uses Burg's method, whose filters are always stable.
func fitPredictor(x *[FrameSamples]float64) (weights [predictorOrder]float64) {
	forward, backward := *x, *x
	for m := range predictorOrder {
		var cross, energy float64
		for n := m + 1; n < FrameSamples; n++ {
			cross += forward[n] * backward[n-1]
			energy += forward[n]*forward[n] + backward[n-1]*backward[n-1]
		}
		if energy < 1 {
			break
		}
		reflection, before := 2*cross/energy, weights
		for k := range m {
			weights[k] -= reflection * before[m-1-k]
		}
		weights[m] = reflection
		for n := FrameSamples - 1; n > m; n-- {
			forward[n], backward[n] = forward[n]-reflection*backward[n-1], backward[n-1]-reflection*forward[n]
		}
	}
	return weights
}

// pitchPeriod returns the lag at which the end of x best repeats.
func pitchPeriod(x *[FrameSamples]float64) int {
	period, least := minPeriod, 0.0
	for lag := minPeriod; lag <= maxPeriod; lag++ {
		var difference float64
		for n := maxPeriod; n < FrameSamples; n++ {
			difference += (x[n] - x[n-lag]) * (x[n] - x[n-lag])
		}
		if lag == minPeriod || difference < least {
			period, least = lag, difference
		}
	}
	return period
}
