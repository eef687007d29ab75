package fsk

import (
	"bytes"
	"cmp"
	"strings"
)

// Bellcore, ETSI and BT share the frame
//
//	type length body checksum
//
// whose bytes add up to zero. The body of a short frame (SDMF) has a fixed
// layout, and that of a long one (MDMF) is a list of parameters.
const (
	shortCall = 0x04
	shortLamp = 0x06
	longCall  = 0x80
	longLamp  = 0x82

	summedOverhead = 3

	codeDate     = 0x01
	codeNumber   = 0x02
	codeCalled   = 0x03
	codeAbsent   = 0x04
	codeName     = 0x07
	codeNoName   = 0x08
	codeLamp     = 0x0b
	codeCallType = 0x11

	voiceCall, lampCall       = "\x01", "\x81" // call types
	longLampOn, longLampOff   = "\xff", "\x00"
	shortLampOn, shortLampOff = "BBB", "ooo"

	longestName = 50
)

func appendSummed(dst []byte, m Message) []byte {
	start := len(dst)
	switch {
	case m.Short && m.Lamp != "":
		dst = append(append(dst, shortLamp, 0), m.Lamp.choose(shortLampOn, shortLampOff)...)
	case m.Short:
		dst = append(append(dst, shortCall, 0), m.Date...)
		dst = append(dst, cmp.Or(m.Number, m.Absent.letter())...)
	case m.Lamp != "":
		dst = appendParameters(append(dst, longLamp, 0),
			callType(m, lampCall), parameter{codeLamp, m.Lamp.choose(longLampOn, longLampOff)})
	default:
		name := parameter{codeName, m.Name}
		if m.Name == "" {
			name = parameter{codeNoName, m.Absent.letter()}
		}
		dst = appendParameters(append(dst, longCall, 0),
			callType(m, voiceCall), parameter{codeDate, m.Date}, parameter{codeNumber, m.Number},
			parameter{codeAbsent, m.Absent.letter()}, parameter{codeCalled, m.Called}, name)
	}
	dst[start+1] = byte(len(dst) - start - 2)
	return append(dst, -byteSum(dst[start:]))
}

func (l Lamp) choose(on, off string) string {
	if l == LampOn {
		return on
	}
	return off
}

// callType is optional for ETSI. Sending it for BT alone tells the two apart.
func callType(m Message, value string) parameter {
	if m.Standard != BT {
		return parameter{}
	}
	return parameter{codeCallType, value}
}

// appendParameters leaves out those that have no value.
func appendParameters(dst []byte, parameters ...parameter) []byte {
	for _, p := range parameters {
		if p.value != "" {
			dst = append(append(dst, p.code, byte(len(p.value))), p.value...)
		}
	}
	return dst
}

func byteSum(data []byte) (sum byte) {
	for _, b := range data {
		sum += b
	}
	return sum
}

// summedProgress finds a frame's end by its length.
func summedProgress(wire []byte) progress {
	switch kind := wire[0]; {
	case kind != shortCall && kind != shortLamp && kind != longCall && kind != longLamp:
		return frameBroken
	case len(wire) > 1 && len(wire) == int(wire[1])+summedOverhead:
		return frameComplete
	}
	return frameOpen
}

// summedParser returns a standard's parser. An 8-bit sum misses one damaged
// frame in 256, so the parser is strict about all that has a fixed form.
func summedParser(name Standard) func(wire []byte) (Message, error) {
	return func(wire []byte) (Message, error) {
		if len(wire) < summedOverhead || summedProgress(wire) != frameComplete {
			return Message{}, errFraming
		}
		if byteSum(wire) != 0 {
			return Message{}, errChecksum
		}
		switch kind, body := wire[0], wire[2:len(wire)-1]; {
		case kind == longCall:
			return parseLongCall(name, body)
		case kind == longLamp:
			return parseLongLamp(name, body)
		case name != Bellcore:
			return Message{}, errFraming
		case kind == shortCall:
			return parseShortCall(body)
		default:
			return lampMessage(Message{Standard: name, Short: true}, body, shortLampOn, shortLampOff)
		}
	}
}

func parseShortCall(body []byte) (Message, error) {
	if len(body) <= dateDigits {
		return Message{}, errParameter
	}
	m := Message{Standard: Bellcore, Short: true}
	if !m.readDate(body[:dateDigits]) || !m.readNumber(body[dateDigits:]) {
		return Message{}, errParameter
	}
	return m, nil
}

// values holds the parameters that we know, by code. An absent one is nil.
type values [codeCallType + 1][]byte

// read skips unknown parameters, and refuses a known one that comes twice.
func (v *values) read(body []byte) bool {
	for len(body) > 0 {
		code, value, rest, ok := cutParameter(body)
		if !ok {
			return false
		}
		if int(code) < len(v) {
			if v[code] != nil {
				return false
			}
			v[code] = value
		}
		body = rest
	}
	return true
}

func parseLongCall(name Standard, body []byte) (Message, error) {
	var v values
	m := Message{Standard: name}
	if !v.read(body) || !m.readDate(v[codeDate]) || !m.readNumber(v[codeNumber]) || len(v[codeName]) > longestName {
		return Message{}, errParameter
	}
	if v[codeAbsent] != nil {
		// A number that is said to be withheld is never shown.
		m.Number, m.Absent = "", reasonOf(v[codeAbsent])
		if m.Absent != Private {
			m.Absent = Unavailable
		}
	}
	if v[codeNoName] == nil {
		m.Name = strings.TrimSpace(printable(v[codeName]))
	}
	if name != Bellcore {
		m.Called = fitNumber(string(v[codeCalled]))
	}
	if m.Number == "" && m.Absent == "" && m.Name == "" && m.Called == "" {
		return Message{}, errParameter
	}
	return m, nil
}

// readDate leaves out digits that are no date, as from a clock never set.
func (m *Message) readDate(value []byte) (ok bool) {
	if isDate(string(value)) {
		m.Date = string(value)
	}
	return len(value) == 0 || len(value) == dateDigits && allDigits(value)
}

func (m *Message) readNumber(value []byte) (ok bool) {
	if string(value) == Private.letter() || string(value) == Unavailable.letter() {
		m.Absent = reasonOf(value)
		return true
	}
	if m.Standard != Bellcore && bytes.ContainsAny(value, " -") {
		// European exchanges may group the digits.
		value = bytes.Join(bytes.FieldsFunc(value, func(r rune) bool { return r == ' ' || r == '-' }), nil)
	}
	m.Number = string(value)
	return isNumber(value)
}

func parseLongLamp(name Standard, body []byte) (Message, error) {
	var v values
	if !v.read(body) {
		return Message{}, errParameter
	}
	return lampMessage(Message{Standard: name}, v[codeLamp], longLampOn, longLampOff)
}

func lampMessage(m Message, value []byte, on, off string) (Message, error) {
	switch string(value) {
	case on:
		m.Lamp = LampOn
	case off:
		m.Lamp = LampOff
	default:
		return Message{}, errParameter
	}
	return m, nil
}

// printable puts "?" for each byte that is not safe to show.
func printable(value []byte) string {
	text := bytes.Clone(value)
	for i, b := range text {
		if unprintable(rune(b)) {
			text[i] = '?'
		}
	}
	return string(text)
}
