package motion

import "time"

// Rule says what movement deserves a report.
type Rule struct {
	Above float64       // km/h
	For   time.Duration // how long the speed must stay above
	Rest  time.Duration // how long it must stay at or below, to end the episode
}

// Speed is one measurement.
type Speed struct {
	KMH    float64
	Fading bool          // estimated from signal levels
	span   time.Duration // since the measurement before; 0 after a break
}

// detector finds the start of each episode of movement.
type detector struct {
	fast     bool
	lasted   time.Duration // on the present side of the threshold
	reported bool
}

// observe tells whether this measurement starts an episode. A break in the
// measurements restarts the count but ends no episode: a tunnel is not a stop.
func (d *detector) observe(rule Rule, speed Speed) bool {
	d.lasted += speed.span
	if fast := speed.KMH > rule.Above; fast != d.fast || speed.span == 0 {
		d.fast, d.lasted = fast, 0
	}
	switch {
	case d.fast && !d.reported && d.lasted >= rule.For:
		d.reported = true
		return true
	case !d.fast && d.lasted >= rule.Rest:
		d.reported = false
	}
	return false
}
