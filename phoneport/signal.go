// Package phoneport models an analog telephone line as two state machines:
// [Office], the exchange's end, and [Terminal], the telephone's. Between them
// passes what a copper pair carries: ringing, polarity, the hook and audio.
//
// Nothing here has a goroutine, a socket or a wall clock, and nothing is safe
// for concurrent use. The caller owns time, which is a count of 8 kHz samples.
package phoneport

import (
	"math"
	"strconv"

	"github.com/ata/ata/media"
)

const (
	ms    = media.SampleRate / 1000
	never = math.MaxInt64
)

// Signal is a change that the exchange makes to the line.
type Signal struct {
	At   int64
	Kind SignalKind
}

// SignalKind says what changed. A ring is never labelled CAR or IR.
type SignalKind uint8

// Ringing voltage and polarity.
const (
	RingOn SignalKind = iota
	RingOff
	Reverse
	Normal
)

func (k SignalKind) String() string {
	return name(uint8(k), "ring on", "ring off", "reverse", "normal")
}

// Event is something that an [Office] has learnt about its telephone.
type Event struct {
	Kind EventKind
	Key  byte // for Pressed
}

// EventKind says what the telephone did.
type EventKind uint8

const (
	// Lifted means that a person took the handset. Answering CAR is not lifting.
	Lifted EventKind = iota
	// HungUp ends every spell during which [Office.Lifted] is true.
	HungUp
	// Flashed is a break longer than a dial pulse and shorter than a hang-up.
	Flashed
	// Pressed is a key, sent by DTMF or by dial pulses.
	Pressed
	// Lingering means that whoever answered CAR is still off hook 1 s after the
	// number was sent. The sequence goes on unless [Office.Connect] ends it.
	Lingering
	// Stalled means still off hook after 7 s. Ringing is over and the port
	// counts as lifted, with no Lifted event.
	Stalled
)

func (k EventKind) String() string {
	return name(uint8(k), "lifted", "hung up", "flashed", "pressed", "lingering", "stalled")
}

func name(kind uint8, names ...string) string {
	if int(kind) < len(names) {
		return names[kind]
	}
	return "kind " + strconv.Itoa(int(kind))
}

// drain hands a queue over, so that its reader may cause more while reading.
func drain[T Signal | Event | TerminalEvent](queue *[]T) []T {
	taken := *queue
	*queue = nil
	return taken
}
