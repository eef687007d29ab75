package phoneport

import (
	"slices"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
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

// Ring announces a call. An id is sent where its standard puts it in the ring
// sequence; with nil the office reverses the line and rings at once. An id that
// cannot be encoded is sent as "unavailable", because no call may fail for its
// number's sake.
//
// Ringing again replaces the earlier call. A telephone that has seen CAR is
// sent the new id; if there is none, it is let go before IR starts. Ring does
// nothing while the handset is lifted.
func (o *Office) Ring(id *fsk.Message) { o.RingAs(id, o.region.Ring()) }

// RingAs is [Office.Ring] with a cadence other than the region's.
func (o *Office) RingAs(id *fsk.Message, cadence ringcadence.Cadence) {
	if o.Lifted() {
		return
	}
	o.id, o.cadence = o.sendable(id), cadence
	burst := burstFor(o.id)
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
		if place, ok := placements[o.id.Standard]; ok {
			o.data = onHookData(o.id, place.alert)
		}
		if o.state == idle {
			o.beginCall()
		}
	}
}

// sendable returns a message that encodes, or the zero one for no id.
func (o *Office) sendable(id *fsk.Message) fsk.Message {
	if id == nil {
		return fsk.Message{}
	}
	if _, err := Sound(*id); err == nil {
		return *id
	}
	return fsk.Message{Standard: standardOf(o.region, *id), Absent: fsk.Unavailable}.Fit()
}

// standardOf falls back on the region's standard.
func standardOf(region *ringcadence.Region, id fsk.Message) fsk.Standard {
	if slices.Contains(fsk.Standards(), id.Standard) {
		return id.Standard
	}
	return fsk.Standard(region.CallerID())
}

// burstFor returns nil unless the id is Number Display.
func burstFor(id fsk.Message) *fsk.Burst {
	if id.Standard != fsk.NTT {
		return nil
	}
	burst, _ := fsk.NewBurst(id) // sendable has tried it
	return burst
}

// StopRing withdraws the call. If CAR had been answered and the loop stays
// closed, that was a person, and Lifted follows shortly.
func (o *Office) StopRing() {
	if o.Lifted() {
		return
	}
	o.withdraw()
	switch {
	case o.state == alerting || o.inPrimaryAnswer():
		o.enterFor(releasing, releaseTime)
	case o.state != releasing:
		o.enterIdle()
	}
}

// withdraw takes off the line whatever was on its way to the telephone.
func (o *Office) withdraw() {
	o.rest()
	o.burst, o.data, o.queued, o.lamp.sending = nil, nil, false, false
}

// Connect treats whoever answered CAR as a person: the sequence ends and the
// port counts as lifted, with no Lifted event. At other times it does nothing.
func (o *Office) Connect() {
	if o.inPrimaryAnswer() {
		o.connect()
	}
}

// Frame writes the next 20 ms of caller ID, or returns false if there is none.
func (o *Office) Frame(dst *media.Frame) bool {
	var n int
	switch {
	case o.state == sending:
		if n = o.burst.Fill(dst[:]); n < len(dst) {
			o.burst, o.queued = nil, false
			o.enterFor(awaiting, int64(n)+lingerAfter)
		}
	case o.state == playing:
		if n = o.data.Fill(dst[:]); n < len(dst) {
			o.endData()
		}
	case o.Muted():
		if n = o.notice.playing.Fill(dst[:]); n < len(dst) {
			o.StopAnnouncing()
		}
	default:
		return false
	}
	clear(dst[n:])
	return n > 0
}

func (o *Office) inPrimaryAnswer() bool {
	return o.state == answered || o.state == sending || o.state == awaiting || o.state == lingering
}

func (o *Office) beginCall() {
	o.queued = false
	o.setPolarity(true)
	switch {
	case o.burst != nil:
		o.enterFor(reversing, reversalToCAR)
	case o.data != nil:
		o.beginPlacedCall()
	default:
		o.beginIR()
	}
}

func (o *Office) beginIR() {
	if lead, ok := o.leadIn(); ok {
		o.enterFor(ringing, lead.Period())
		o.startRinger(lead, 0)
		return
	}
	o.enter(ringing)
	o.startRinger(o.cadence, 0)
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
		o.startRinger(o.region.CAR(), 0)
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
	o.burst = burstFor(o.id) // whole again, in case the call starts over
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
	switch in {
	case loopClosed:
		o.lift()
	case timeUp: // the lead-in is over
		o.startRinger(o.cadence, 0)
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
		o.enterIdle()
	}
}
