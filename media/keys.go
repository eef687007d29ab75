package media

import (
	"encoding/binary"
	"time"
)

// KeyMode is the way in which DTMF tones that are written to a stream leave it.
type KeyMode uint8

const (
	// KeysAuto sends RFC 4733 events if they were agreed, and otherwise tones.
	KeysAuto KeyMode = iota
	// KeysInBand leaves the tones in the audio.
	KeysInBand
	// KeysOutOfBand cuts the tones from the audio and calls [Hooks.SendKey].
	KeysOutOfBand
)

const (
	// eventKeys lists the keys by their RFC 4733 codes.
	eventKeys = "0123456789*#ABCD!"
	flashKey  = '!'

	// The shortest tone and pause that we make. Together they keep up with
	// Contact ID, the fastest dialling in use.
	minKeySamples   = uint32(50 * time.Millisecond / sampleTime)
	minPauseSamples = minKeySamples
)

// event is the payload of an RFC 4733 packet.
type event struct {
	code     uint8
	end      bool
	duration uint16 // in samples
}

const (
	eventSize   = 4
	eventEnd    = 0x80
	eventVolume = -rowLevel
)

func parseEvent(payload []byte) (e event, ok bool) {
	if len(payload) < eventSize || int(payload[0]) >= len(eventKeys) {
		return e, false
	}
	return event{payload[0], payload[1]&eventEnd != 0, binary.BigEndian.Uint16(payload[2:])}, true
}

func (e event) appendTo(dst []byte) []byte {
	flags := byte(eventVolume)
	if e.end {
		flags |= eventEnd
	}
	return binary.BigEndian.AppendUint16(append(dst, e.code, flags), e.duration)
}

// eventTracker tells a new key press from more news of the last one.
type eventTracker struct {
	last      event
	timestamp uint32
	known     bool
}

const (
	// No two presses start as close together as sameEventSamples.
	sameEventSamples = 3 * FrameSamples
	// staleEventSamples is how long an earlier key's end may be repeated.
	staleEventSamples = 2 * SampleRate
)

// track reports whether e starts a press, and whether it is of any use.
func (t *eventTracker) track(e event, p packet, afterLoss bool) (starts, current bool) {
	since := int32(p.timestamp - t.timestamp)
	if t.known && e.end && since < 0 && since > -staleEventSamples {
		return false, false
	}
	starts = !t.known || e.code != t.last.code || !t.continues(e, since, p.marker, afterLoss)
	e.end = e.end || !starts && t.last.end
	*t = eventTracker{e, p.timestamp, true}
	return starts, true
}

// continues allows for senders that move the timestamp within one press, and
// for those that never move it.
func (t *eventTracker) continues(e event, since int32, marker, afterLoss bool) bool {
	switch {
	case since == 0:
		return !marker || e.end || !t.last.end
	case marker:
		return false
	case !t.last.end && !afterLoss && e.duration >= t.last.duration:
		return true
	}
	return since > 0 && since <= max(sameEventSamples, int32(t.last.duration))
}

// nearKey reports whether the last 15 ms could be part of a key. It is far more
// lenient than confirm, but still refuses single tones and nearly all speech.
func (d *DTMFDetector) nearKey() bool {
	if d.seen == 0 {
		return false
	}
	const (
		length   = glanceSteps * stepSamples
		purity   = 0.6
		maxTwist = 16 // 12 dB
	)
	_, row := d.strongest(0)
	_, column := d.strongest(groupSize)
	weaker, energy := min(row, column), d.back(0).energy+d.back(1).energy+d.back(2).energy
	return 2*weaker >= minTonePower/4*length*length && weaker*maxTwist >= max(row, column) &&
		2*(row+column) >= purity*length*energy
}

// endsInKey reports whether a frame, taken alone, seems to end within a key.
func endsInKey(f *Frame) bool {
	var d DTMFDetector
	d.Detect(f[:], func(byte) {})
	return d.nearKey()
}
