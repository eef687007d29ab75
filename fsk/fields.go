package fsk

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

// Field explains a run of bytes in a frame.
type Field struct {
	Offset, Length int    // within Decoded.Bytes
	Label          string // such as "type", "number" or "checksum"
	Value          string // printable ASCII, or empty
}

// Fields explains every byte of the frame, in order. A parameter's code,
// length and value make one field. It returns nil unless Bytes is a good frame.
func (d Decoded) Fields() []Field {
	s, err := lookup(d.Standard)
	if err != nil {
		return nil
	}
	if _, err := s.parse(d.Bytes); err != nil {
		return nil
	}
	fields, offset := s.explain(d.Bytes), 0
	for i := range fields {
		fields[i].Offset = offset
		offset += fields[i].Length
	}
	return fields
}

func field(length int, label, value string) Field {
	return Field{Length: length, Label: label, Value: value}
}

func explainNTT(wire []byte) []Field {
	labels := map[byte]string{nttNumber: "number", nttAbsent: "absent", nttCalled: "called"}
	types := map[byte]string{nttIncomingCall: "call", nttWaitingCall: "waiting call"}
	sent := func(text ...byte) int { return len(text) + bytes.Count(text, []byte{dle}) }

	text, _ := unwrapNTT(nil, wire) // the frame is known to be good
	fields := []Field{
		field(len(nttOpening), "opening", ""),
		field(1, "type", types[text[0]]),
		field(sent(text[1]), "length", strconv.Itoa(int(text[1]))),
	}
	for body := text[2:]; len(body) > 0; {
		f := explainParameter(body, labels)
		size := f.Length
		f.Length = sent(body[:size]...)
		fields, body = append(fields, f), body[size:]
	}
	return append(fields,
		field(len(nttClosing), "closing", ""),
		field(crcBytes, "CRC", fmt.Sprintf("% X", wire[len(wire)-crcBytes:])))
}

func explainSummed(wire []byte) []Field {
	labels := map[byte]string{
		codeDate: "date", codeNumber: "number", codeCalled: "called", codeAbsent: "absent",
		codeName: "name", codeNoName: "no name", codeLamp: "lamp", codeCallType: "call type",
	}
	types := map[byte]string{shortCall: "call (SDMF)", shortLamp: "lamp (SDMF)", longCall: "call", longLamp: "lamp"}

	fields := []Field{field(1, "type", types[wire[0]]), field(1, "length", strconv.Itoa(int(wire[1])))}
	switch body := wire[2 : len(wire)-1]; wire[0] {
	case shortCall:
		date, caller, label := body[:dateDigits], body[dateDigits:], "number"
		if !allDigits(caller) {
			label = "absent"
		}
		fields = append(fields, field(len(date), "date", string(date)), field(len(caller), label, string(caller)))
	case shortLamp:
		fields = append(fields, field(len(body), "lamp", string(body)))
	default:
		for len(body) > 0 {
			f := explainParameter(body, labels)
			fields, body = append(fields, f), body[f.Length:]
		}
	}
	return append(fields, field(1, "checksum", fmt.Sprintf("%02X", wire[len(wire)-1])))
}

// explainParameter shows the first value of a body as text if it is text, and
// otherwise in hexadecimal.
func explainParameter(body []byte, labels map[byte]string) Field {
	code, value, _, _ := cutParameter(body)
	shown := string(value)
	if slices.ContainsFunc(value, func(b byte) bool { return unprintable(rune(b)) }) {
		shown = fmt.Sprintf("% X", value)
	}
	return field(2+len(value), cmp.Or(labels[code], fmt.Sprintf("parameter %02X", code)), shown)
}

func explainDTMF(wire []byte) (fields []Field) {
	labels := map[byte]string{keyNumber: "number", keyCode: "code", keyRedirecting: "redirecting"}
	if !bytes.ContainsAny(wire, "AB") {
		labels[keyRedirecting] = "number"
		if m, _ := parseDTMF(wire); m.Absent != "" {
			labels[keyRedirecting] = "code"
		}
	}
	for len(wire) > 0 {
		key, digits, rest := cutGroup(wire)
		fields, wire = append(fields, field(1+len(digits), cmp.Or(labels[key], "closing"), string(digits))), rest
	}
	return fields
}
