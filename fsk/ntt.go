package fsk

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
)

// An NTT frame is
//
//	DLE SOH header DLE STX type length {code length value}... DLE ETX crc crc
//
// Every byte but the CRC has seven bits and even parity. A DLE between STX and
// the closing DLE is sent twice.
const (
	nttOpening = "\x90\x81\x87\x90\x82" // DLE SOH header DLE STX, with parity
	nttClosing = "\x90\x03"             // DLE ETX, with parity
	dle        = 0x10

	nttUnchecked = 2 // the CRC leaves out DLE SOH
	crcBytes     = 2

	nttIncomingCall = 0x40
	nttWaitingCall  = 0x41

	nttNumber = 0x02
	nttAbsent = 0x04

	nttMaxDigits = 20
)

var nttReasons = [...]struct {
	reason Reason
	letter string
}{{Private, "P"}, {Unavailable, "O"}, {Payphone, "C"}, {Conflict, "S"}}

// These are made once, so that a damaged burst costs no allocation.
var (
	errFraming   = errors.New("fsk: not an NTT frame")
	errCRC       = errors.New("fsk: wrong CRC")
	errParameter = errors.New("fsk: malformed parameter")
)

func appendNTT(dst []byte, m Message) ([]byte, error) {
	code, value, err := nttParameter(m)
	if err != nil {
		return nil, err
	}
	length := 2 + len(value)
	if len(value) == dle {
		length++ // the frame's length counts doubled bytes
	}

	start := len(dst)
	dst = append(dst, nttOpening...)
	for _, b := range [...]byte{nttIncomingCall, byte(length), code, byte(len(value))} {
		dst = append(dst, withParity(b))
		if b == dle {
			dst = append(dst, withParity(b))
		}
	}
	for i := range len(value) {
		dst = append(dst, withParity(value[i]))
	}
	dst = append(dst, nttClosing...)
	return binary.LittleEndian.AppendUint16(dst, crc16(dst[start+nttUnchecked:])), nil
}

// nttParameter returns the one parameter that carries m.
func nttParameter(m Message) (code byte, value string, err error) {
	switch {
	case (m.Number == "") == (m.Absent == ""):
		return 0, "", errors.New("fsk: a message needs either a number or a reason for its absence")
	case len(m.Number) > nttMaxDigits:
		return 0, "", fmt.Errorf("fsk: the number is %d bytes long, and NTT carries at most %d digits", len(m.Number), nttMaxDigits)
	case !allDigits(m.Number):
		return 0, "", fmt.Errorf("fsk: the number %q has something other than the digits 0 to 9", m.Number)
	case m.Number != "":
		return nttNumber, m.Number, nil
	}
	for _, r := range nttReasons {
		if r.reason == m.Absent {
			return nttAbsent, r.letter, nil
		}
	}
	return 0, "", fmt.Errorf("fsk: unknown reason %.40q for an absent number", m.Absent)
}

// nttProgress finds a frame's end by its undoubled DLE ETX.
func nttProgress(wire []byte) progress {
	if len(wire) <= len(nttOpening) {
		if string(wire) != nttOpening[:len(wire)] {
			return frameBroken
		}
		return frameOpen
	}
	text := wire[:len(wire)-crcBytes]
	if last := text[len(text)-1]; withParity(last&0x7f) != last {
		return frameBroken
	}
	if body, closed := bytes.CutSuffix(text, []byte(nttClosing)); closed && !endsInLoneDLE(body) {
		return frameComplete
	}
	return frameOpen
}

func endsInLoneDLE(wire []byte) (lone bool) {
	for i := len(wire) - 1; i >= 0 && wire[i] == withParity(dle); i-- {
		lone = !lone
	}
	return lone
}

func parseNTT(wire []byte) (Message, error) {
	var buffer [maxFrame]byte
	text, err := unwrapNTT(buffer[:0], wire)
	if err != nil {
		return Message{}, err
	}
	if len(text) < 2 || text[0] != nttIncomingCall && text[0] != nttWaitingCall {
		return Message{}, errFraming
	}
	// The length should count doubled bytes. A sender that leaves them out is
	// understood too.
	length, parameters := int(text[1]), text[2:]
	if length != len(parameters) && length != len(parameters)+bytes.Count(parameters, []byte{dle}) {
		return Message{}, errFraming
	}
	return parseNTTParameters(parameters)
}

// unwrapNTT checks a frame, and appends to dst what lies between STX and the
// closing DLE, without parity or doubling.
func unwrapNTT(dst, wire []byte) ([]byte, error) {
	end := len(wire) - len(nttClosing) - crcBytes
	if end < len(nttOpening) || len(wire) > maxFrame ||
		!bytes.HasPrefix(wire, []byte(nttOpening)) || !bytes.HasPrefix(wire[end:], []byte(nttClosing)) {
		return nil, errFraming
	}
	if crc16(wire[nttUnchecked:]) != 0 {
		return nil, errCRC
	}
	for i := len(nttOpening); i < end; i++ {
		b := wire[i] & 0x7f
		if b == dle {
			i++
		}
		if i == end || wire[i] != withParity(b) {
			return nil, errFraming
		}
		dst = append(dst, b)
	}
	return dst, nil
}

func parseNTTParameters(rest []byte) (Message, error) {
	var number []byte
	m := Message{Standard: NTT}
	for len(rest) > 0 {
		if len(rest) < 2 || len(rest)-2 < int(rest[1]) {
			return Message{}, errParameter
		}
		code, value := rest[0], rest[2:2+int(rest[1])]
		rest = rest[2+len(value):]
		switch code {
		case nttNumber:
			number = value
		case nttAbsent:
			m.Absent = nttReason(value)
		}
	}
	if m.Absent != "" {
		return m, nil // a number that is said to be withheld is never shown
	}
	if len(number) > nttMaxDigits || !allDigits(number) {
		return Message{}, errParameter
	}
	m.Number = string(number)
	return m, nil
}

// nttReason reads a letter that it does not know as Unavailable.
func nttReason(letter []byte) Reason {
	for _, r := range nttReasons {
		if r.letter == string(letter) {
			return r.reason
		}
	}
	return Unavailable
}

func allDigits[T string | []byte](s T) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return true
}

// withParity gives a 7-bit value even parity.
func withParity(b byte) byte {
	return b | byte(bits.OnesCount8(b))<<7
}
