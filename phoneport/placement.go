package phoneport

import (
	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
)

// The exchange's timing of caller ID that goes to a telephone on its hook.
const (
	reversalToData = 250 * ms
	ringToData     = 600 * ms
	dataToRing     = 300 * ms
	alertToData    = 100 * ms
	// tail carries a decoder past the end of the data.
	tail = 60 * ms
)

// placement is where a standard's data stands in the ring sequence. Number
// Display is a dialogue, and has states of its own instead.
type placement struct {
	afterRing bool // in the first pause of ringing, not before it
	alert     bool // DT-AS wakes the telephone first
}

var placements = map[fsk.Standard]placement{
	fsk.Bellcore: {afterRing: true},
	fsk.ETSI:     {afterRing: true},
	fsk.BT:       {alert: true},
	fsk.DTMF:     {},
}

// SetStandard says which caller ID the telephone takes, or "" for none, as at
// first. It decides how the lamp is lit, and guards a Number Display telephone
// against short rings. A call's own message says how that is sent.
func (o *Office) SetStandard(s fsk.Standard) { o.standard = s }

// onHookData returns nil if the message cannot be sent.
func onHookData(m fsk.Message, alert bool) media.Source {
	data, err := Sound(m)
	switch {
	case err != nil:
		return nil
	case alert:
		return &sequence{alertTone(dtasLength), quiet(alertToData), data, quiet(tail)}
	}
	return &sequence{data, quiet(tail)}
}

// beginPlacedCall follows the reversal.
func (o *Office) beginPlacedCall() {
	if !placements[o.id.Standard].afterRing {
		o.enterFor(preparing, reversalToData)
		return
	}
	pause, _ := o.cadence.FirstPause()
	o.enterFor(opening, pause)
	o.startRinger(o.cadence, 0)
}

func (o *Office) whileOpening(in input) {
	switch in {
	case loopClosed:
		o.lift()
	case timeUp:
		o.stopRinger()
		o.enterFor(preparing, ringToData)
	}
}

func (o *Office) whilePreparing(in input) {
	switch in {
	case loopClosed:
		o.lift()
	case timeUp:
		o.enter(playing)
	}
}

func (o *Office) whilePlaying(in input) {
	if in == loopClosed {
		o.lift()
	}
}

func (o *Office) endData() {
	o.data = nil
	switch {
	case o.lamp.sending:
		o.lamp = lamp{}
		o.rest()
		o.enterIdle()
	case placements[o.id.Standard].afterRing:
		// A pause that is too short for the data is stretched.
		_, next := o.cadence.FirstPause()
		o.enterFor(resuming, max(dataToRing, o.ringer.began+next-o.now))
	default:
		o.enterFor(pausing, dataToRing)
	}
}

func (o *Office) whileResuming(in input) {
	switch in {
	case loopClosed:
		o.lift()
	case timeUp:
		_, next := o.cadence.FirstPause()
		o.enter(ringing)
		o.startRinger(o.cadence, next)
	}
}

// plainIR is how long a ring must be for no telephone to take it for CAR.
const plainIR = 800 * ms

// leadIn returns a cadence of which one cycle must go first, because a Number
// Display telephone would answer the call's own as CAR.
func (o *Office) leadIn() (ringcadence.Cadence, bool) {
	_, first := o.cadence.At(0)
	if first >= plainIR || o.standard != fsk.NTT && o.id.Standard != fsk.NTT {
		return ringcadence.Cadence{}, false
	}
	japan, _ := ringcadence.Lookup("jp")
	return japan.Ring(), true
}
