package spandsp

import "fmt"

// Message is caller ID as spandsp sees it. Empty fields are not sent.
type Message struct {
	// Type is the message's type byte, or DTMF's closing key. Zero sends the
	// standard's usual one.
	Type byte

	Date   string
	Number string
	Absent string // the letter for a missing number (P, O, C or S), or DTMF's code
	Called string
	Name   string
	Lamp   string // the indicator's byte
	Body   string // of a Bellcore SDMF message, which has no parameters
	// Other is DTMF's group D, or the call type of ETSI and BT.
	Other string

	// Bytes is the frame that spandsp read. It has checked and removed the
	// checksum or CRC, and has cleared NTT's parity bits.
	Bytes []byte
}

type field struct {
	code  byte
	value *string
}

// layout returns a standard's usual type, and its fields in the order sent.
func (m *Message) layout(standard string) (usual byte, fields []field) {
	switch standard {
	case "ntt":
		return 0x40, []field{{0x02, &m.Number}, {0x04, &m.Absent}, {0x09, &m.Called}}
	case "dtmf":
		return 'C', []field{{'A', &m.Number}, {'D', &m.Other}, {'B', &m.Absent}}
	}
	return 0x80, []field{
		{0x00, &m.Body}, {0x11, &m.Other}, {0x01, &m.Date}, {0x02, &m.Number},
		{0x04, &m.Absent}, {0x03, &m.Called}, {0x07, &m.Name}, {0x0b, &m.Lamp},
	}
}

func (m *Message) arguments(command, standard string) []string {
	kind, fields := m.layout(standard)
	if m.Type != 0 {
		kind = m.Type
	}
	arguments := []string{command, standard, fmt.Sprintf("%02x", kind)}
	for _, f := range fields {
		if *f.value != "" {
			arguments = append(arguments, fmt.Sprintf("%02x%x", f.code, *f.value))
		}
	}
	return arguments
}

// parseMessage takes the words of a line that the program printed.
func parseMessage(standard string, words [][]byte) Message {
	m := Message{Bytes: words[0]}
	if len(words) < 2 {
		return m
	}
	m.Type = words[1][0]
	_, fields := m.layout(standard)
	for _, word := range words[2:] {
		for _, f := range fields {
			if f.code == word[0] {
				*f.value = string(word[1:])
			}
		}
	}
	return m
}
