package phoneport

import "github.com/ata/ata/ringcadence"

// ringer is the ringing generator's place in its cadence.
type ringer struct {
	cadence     ringcadence.Cadence
	began, next int64
	on          bool
}

// startRinger enters a cadence from samples into it.
func (o *Office) startRinger(cadence ringcadence.Cadence, from int64) {
	o.ringer.cadence, o.ringer.began = cadence, o.now-from
	o.followCadence()
}

func (o *Office) followCadence() {
	on, until := o.ringer.cadence.At(o.now - o.ringer.began)
	o.ringer.next = o.ringer.began + min(until, never-o.ringer.began)
	o.setRinging(on)
}

func (o *Office) stopRinger() {
	o.ringer.next = never
	o.setRinging(false)
}

func (o *Office) setRinging(on bool) {
	if on == o.ringer.on {
		return
	}
	o.ringer.on = on
	if on {
		o.signal(RingOn)
	} else {
		o.signal(RingOff)
	}
}
