// Package fsk sends and reads caller ID as it travels on an analog telephone
// line: a short frame, carried by a 1200 bit/s frequency-shift modem.
//
// A [Burst] turns a [Message] into audio, and a [Decoder] finds the messages
// in a stream of audio. All audio is 16-bit linear PCM at 8 kHz. Of the [DTMF]
// standard, which needs no modem, this package knows only the frames.
package fsk

// Reason says why a message has no number.
type Reason string

// The reasons for a number's absence. Only NTT has the last two.
const (
	Private     Reason = "private"     // the caller withheld it
	Unavailable Reason = "unavailable" // the network cannot provide it
	Payphone    Reason = "payphone"    // the call is from a public telephone
	Conflict    Reason = "conflict"    // another service prevents its display
)

// Lamp is an order to a telephone's message-waiting lamp.
type Lamp string

// The orders to the lamp. NTT and DTMF have none.
const (
	LampOn  Lamp = "on"
	LampOff Lamp = "off"
)

// Message is what a telephone is told about a caller. One that is to be sent
// has either a Number or an Absent reason, or else is an order to the Lamp and
// nothing more. One that was read has none of the three if its frame did not
// speak of them.
type Message struct {
	Standard Standard
	Number   string // up to 20 digits
	Absent   Reason
	Name     string // printable ASCII: 15 characters for Bellcore, 50 for ETSI and BT
	Called   string // the number that was dialled, for NTT, ETSI and BT
	Date     string // MMDDhhmm in local time, for Bellcore, ETSI and BT
	Lamp     Lamp

	// Waiting selects the form for a telephone that is already in a call. Only
	// NTT marks it in the frame, so it is never set in others that were read.
	Waiting bool
	// Short selects Bellcore's single data message format (SDMF), which has no
	// name and needs a date.
	Short bool
}

// MarshalBinary returns the message's frame as it goes on the wire, with its
// parity bits and check bytes. A DTMF frame is its keys, such as "A119C".
func (m Message) MarshalBinary() ([]byte, error) {
	s, err := m.check()
	if err != nil {
		return nil, err
	}
	return s.appendFrame(nil, m), nil
}

// Parse checks and reads one whole frame. It is the inverse of
// [Message.MarshalBinary].
func Parse(standard Standard, wire []byte) (Message, error) {
	s, err := lookup(standard)
	if err != nil {
		return Message{}, err
	}
	return s.parse(wire)
}
