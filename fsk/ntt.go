package fsk

import (
	"bytes"
	"encoding/binary"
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
	nttCalled = 0x09
)

func appendNTT(dst []byte, m Message) []byte {
	var buffer [2 * (2 + maxDigits)]byte
	body := appendParameters(buffer[:0],
		parameter{nttNumber, m.Number}, parameter{nttAbsent, m.Absent.letter()}, parameter{nttCalled, m.Called})
	kind := byte(nttIncomingCall)
	if m.Waiting {
		kind = nttWaitingCall
	}
	length := len(body) + bytes.Count(body, []byte{dle}) // doubled bytes count

	start := len(dst)
	dst = append(dst, nttOpening...)
	dst = appendNTTText(dst, kind, byte(length))
	dst = appendNTTText(dst, body...)
	dst = append(dst, nttClosing...)
	return binary.LittleEndian.AppendUint16(dst, crc16(dst[start+nttUnchecked:]))
}

// appendNTTText adds parity, and doubles each DLE.
func appendNTTText(dst []byte, text ...byte) []byte {
	for _, b := range text {
		dst = append(dst, withParity(b))
		if b == dle {
			dst = append(dst, withParity(b))
		}
	}
	return dst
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
	return parseNTTParameters(Message{Standard: NTT, Waiting: text[0] == nttWaitingCall}, parameters)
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

func parseNTTParameters(m Message, body []byte) (Message, error) {
	var number []byte
	for len(body) > 0 {
		code, value, rest, ok := cutParameter(body)
		switch {
		case !ok:
			return Message{}, errParameter
		case code == nttNumber:
			number = value
		case code == nttAbsent:
			m.Absent = reasonOf(value)
		case code == nttCalled && isNumber(value):
			m.Called = string(value)
		}
		body = rest
	}
	if m.Absent != "" {
		return m, nil // a number that is said to be withheld is never shown
	}
	if !isNumber(number) {
		return Message{}, errParameter
	}
	m.Number = string(number)
	return m, nil
}

// withParity gives a 7-bit value even parity.
func withParity(b byte) byte {
	return b | byte(bits.OnesCount8(b))<<7
}
