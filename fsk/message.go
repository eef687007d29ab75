// Package fsk sends and reads caller ID as it travels on an analog telephone
// line: a short frame, carried by a 1200 bit/s frequency-shift modem.
//
// A [Burst] turns a [Message] into audio, and a [Decoder] finds the messages
// in a stream of audio. All audio is 16-bit linear PCM at 8 kHz.
package fsk

// Reason says why a message has no number.
type Reason string

// The reasons for a number's absence.
const (
	Private     Reason = "private"     // the caller withheld it
	Unavailable Reason = "unavailable" // the network cannot provide it
	Payphone    Reason = "payphone"    // the call is from a public telephone
	Conflict    Reason = "conflict"    // another service prevents its display
)

// Message is what a telephone is told about a caller. One that is to be sent
// has either a Number or an Absent reason. One that was read has neither if
// its frame did not speak of the caller.
type Message struct {
	Standard Standard
	Number   string // up to 20 digits
	Absent   Reason
}

// MarshalBinary returns the message's frame as it goes on the wire, with its
// parity bits and check bytes.
func (m Message) MarshalBinary() ([]byte, error) {
	s, err := lookup(m.Standard)
	if err != nil {
		return nil, err
	}
	return s.appendFrame(nil, m)
}
