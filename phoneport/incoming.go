package phoneport

import (
	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
)

// The exchange's timing of a Number Display call.
const (
	reversalToCAR     = 200 * ms
	carTimeout        = 6000 * ms
	answerToBurst     = 500 * ms
	lingerAfter       = 1000 * ms
	completionTimeout = 7000 * ms
	pauseBeforeIR     = 300 * ms
	// releaseTime lets a telephone notice a cancelled call and drop its silent
	// answer, even one that was still on its way.
	releaseTime = 500 * ms
)

// Ring announces a call. With an id it runs the Number Display sequence; with
// nil it reverses the line and sends IR at once. An id that cannot be encoded
// is sent as "unavailable", because no call may fail for its number's sake.
//
// Ringing again replaces the earlier call. A telephone that has seen CAR is
// sent the new id; if there is none, it is let go before IR starts. Ring does
// nothing while the handset is lifted.
func (o *Office) Ring(id *fsk.Message) {
	if o.Lifted() {
		return
	}
	if id != nil {
		o.id = *id
	}
	burst := burstFor(id)
	switch {
	case burst != nil && o.state == alerting:
		o.burst = burst
	case burst != nil && o.inPrimaryAnswer():
		// A telephone that has had a burst may hang up without waiting for this one.
		o.burst, o.queued = burst, o.queued || o.state != answered
		o.enterFor(answered, answerToBurst)
	default:
		o.StopRing()
		o.burst, o.queued = burst, true
		if o.state == idle {
			o.beginCall()
		}
	}
}

func burstFor(id *fsk.Message) *fsk.Burst {
	if id == nil {
		return nil
	}
	for _, m := range []fsk.Message{*id, {Standard: fsk.NTT, Absent: fsk.Unavailable}} {
		if burst, err := fsk.NewBurst(m); err == nil {
			return burst
		}
	}
	return nil
}

// StopRing withdraws the call. If CAR had been answered and the loop stays
// closed, that was a person, and Lifted follows shortly.
func (o *Office) StopRing() {
	if o.Lifted() {
		return
	}
	o.rest()
	o.burst, o.queued = nil, false
	switch {
	case o.state == alerting || o.inPrimaryAnswer():
		o.enterFor(releasing, releaseTime)
	case o.state != releasing:
		o.enter(idle)
	}
}

// Connect treats whoever answered CAR as a person: the sequence ends and the
// port counts as lifted, with no Lifted event. At other times it does nothing.
func (o *Office) Connect() {
	if o.inPrimaryAnswer() {
		o.connect()
	}
}

// Frame writes the next 20 ms of the modem, or returns false if it is silent.
func (o *Office) Frame(dst *media.Frame) bool {
	if o.state != sending {
		return false
	}
	n := o.burst.Fill(dst[:])
	if n < len(dst) {
		clear(dst[n:])
		o.burst, o.queued = nil, false
		o.enterFor(awaiting, int64(n)+lingerAfter)
	}
	return n > 0
}

func (o *Office) inPrimaryAnswer() bool {
	return o.state == answered || o.state == sending || o.state == awaiting || o.state == lingering
}

func (o *Office) beginCall() {
	o.queued = false
	o.setPolarity(true)
	if o.burst == nil {
		o.beginIR()
	} else {
		o.enterFor(reversing, reversalToCAR)
	}
}

func (o *Office) beginIR() {
	o.enter(ringing)
	o.startRinger(o.region.Ring())
}

// complete follows the telephone's hang-up after a primary answer.
func (o *Office) complete() {
	if !o.queued {
		o.enterFor(pausing, pauseBeforeIR)
		return
	}
	// It has an earlier call's number, so start again.
	o.rest()
	o.beginCall()
}

func (o *Office) whileReversing(in input) {
	switch in {
	case loopClosed: // no CAR yet, so this is a person
		o.lift()
	case timeUp:
		o.enterFor(alerting, carTimeout)
		o.startRinger(o.region.CAR())
	}
}

func (o *Office) whileAlerting(in input) {
	o.stopRinger()
	switch in {
	case loopClosed:
		o.enterFor(answered, answerToBurst)
	case timeUp:
		o.enterFor(pausing, pauseBeforeIR)
	}
}

func (o *Office) whileAnswered(in input) {
	switch in {
	case loopOpened:
		o.complete()
	case timeUp:
		o.enter(sending)
	}
}

func (o *Office) whileSending(in input) {
	if in != loopOpened {
		return
	}
	o.burst = burstFor(&o.id) // whole again, in case the call starts over
	o.complete()
}

func (o *Office) whileAwaiting(in input) {
	switch in {
	case loopOpened:
		o.complete()
	case timeUp:
		o.enterFor(lingering, completionTimeout-lingerAfter)
		o.report(Lingering)
	}
}

func (o *Office) whileLingering(in input) {
	switch in {
	case loopOpened:
		o.complete()
	case timeUp:
		o.connect()
		o.report(Stalled)
	}
}

func (o *Office) whilePausing(in input) {
	switch in {
	case loopClosed:
		o.lift()
	case timeUp:
		o.beginIR()
	}
}

func (o *Office) whileRinging(in input) {
	if in == loopClosed {
		o.lift()
	}
}

func (o *Office) whileReleasing(in input) {
	switch {
	case in == loopClosed: // a late silent answer or a person: time will tell
	case o.loop.closed:
		o.lift()
	case o.queued:
		o.beginCall()
	default:
		o.enter(idle)
	}
}
