package fsk

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"strings"
	"testing"
)

// The frames that spandsp and Asterisk define, after their common opening.
var nttExamples = []struct {
	number, called string
	absent         Reason
	waiting        bool
	wire           string
}{
	{number: "119", wire: "C0 05 82 03 B1 B1 39 90 03 21 24"},
	{number: "110", wire: "C0 05 82 03 B1 B1 30 90 03 3F B8"},
	{number: "0312345678", wire: "C0 0C 82 0A 30 33 B1 B2 33 B4 35 36 B7 B8 90 03 FB 52"},
	{absent: Private, wire: "C0 03 84 81 50 90 03 1E EE"},
	{absent: Unavailable, wire: "C0 03 84 81 CF 90 03 A0 2D"},
	{absent: Payphone, wire: "C0 03 84 81 C3 90 03 03 88"},
	{absent: Conflict, wire: "C0 03 84 81 53 90 03 7A 01"},
	// DLE as the frame's length, as the number's length, and in the CRC.
	{number: "01012345678901", wire: "C0 90 90 82 8E 30 B1 30 B1 B2 33 B4 35 36 B7 B8 39 30 B1 90 03 FD AD"},
	{number: "0101234567890123", wire: "C0 93 82 90 90 30 B1 30 B1 B2 33 B4 35 36 B7 B8 39 30 B1 B2 33 90 03 8F C4"},
	{number: "0312345697", wire: "C0 0C 82 0A 30 33 B1 B2 33 B4 35 36 39 B7 90 03 10 9B"},
	// With a called number, and for a waiting call.
	{number: "0312345678", wire: "C0 12 82 0A 30 33 B1 B2 33 B4 35 36 B7 B8 09 84 B1 B2 33 B4 90 03 95 B8", called: "1234"},
	{number: "0312345678", wire: "41 0C 82 0A 30 33 B1 B2 33 B4 35 36 B7 B8 90 03 FE F8", waiting: true},
}

func exampleBytes(t testing.TB, rest string) []byte {
	t.Helper()
	wire, err := hex.DecodeString(strings.ReplaceAll("90 81 87 90 82"+rest, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return wire
}

func TestNTTExamples(t *testing.T) {
	for _, e := range nttExamples {
		m, wire := Message{Standard: NTT, Number: e.number, Absent: e.absent, Called: e.called, Waiting: e.waiting}, exampleBytes(t, e.wire)
		if got := wireOf(t, m); !bytes.Equal(got, wire) {
			t.Errorf("%+v:\n got % X\nwant % X", m, got, wire)
		}
		if got := NewDecoder().Decode(line{}.carry(wire, seeded(9))); len(got) != 1 || got[0].Message != m {
			t.Errorf("%s: read %+v, want %+v", e.wire, got, m)
		}
	}
}

func TestCRCCheckValue(t *testing.T) {
	if got := crc16([]byte("123456789")); got != 0x2189 {
		t.Errorf("got %04X, want 2189", got)
	}
}

func TestMessagesThatCannotBeSent(t *testing.T) {
	for m, cause := range map[Message]string{
		{Number: "119"}: "unknown caller-ID standard",
		{Standard: NTT}: "either a number or a reason",
		{Standard: NTT, Number: "119", Absent: Private}:  "either a number or a reason",
		{Standard: NTT, Number: "+81312345678"}:          "digits 0 to 9",
		{Standard: NTT, Number: "１１９"}:                   "digits 0 to 9",
		{Standard: NTT, Number: strings.Repeat("1", 21)}: "at most 20",
		{Standard: NTT, Absent: "shy"}:                   "unknown reason",
	} {
		_, frameErr := m.MarshalBinary()
		_, burstErr := NewBurst(m)
		for _, err := range []error{frameErr, burstErr} {
			if err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%+v: got %v, want %q", m, err, cause)
			}
		}
	}
}

// wrap puts any 7-bit text, already doubled, into a frame with a good CRC.
func wrap(text string) []byte {
	wire := []byte(nttOpening)
	for _, b := range []byte(text + "\x10\x03") {
		wire = append(wire, withParity(b&0x7f))
	}
	return binary.LittleEndian.AppendUint16(wire, crc16(wire[2:]))
}

func TestUnusualNTTFrames(t *testing.T) {
	for name, c := range map[string]struct {
		text, number string
		absent       Reason
		err          error
	}{
		"unknown parameter first":   {text: "\x40\x08\x21\x01\x21\x02\x03119", number: "119"},
		"DLE ETX inside a value":    {text: "\x40\x0a\x7f\x02\x10\x10\x03\x02\x03119", number: "119"},
		"DLE at the end of a value": {text: "\x40\x09\x02\x03119\x7f\x01\x10\x10", number: "119"},
		"length without doubling":   {text: "\x40\x08\x02\x03119\x7f\x01\x10\x10", number: "119"},
		"called number alone":       {text: "\x40\x04\x09\x0212"},
		"number and reason":         {text: "\x40\x08\x04\x01P\x02\x03119", absent: Private},
		"unknown letter":            {text: "\x40\x03\x04\x01X", absent: Unavailable},
		"empty":                     {err: errFraming},
		"unknown type":              {text: "\x42\x05\x02\x03119", err: errFraming},
		"wrong length":              {text: "\x40\x06\x02\x03119", err: errFraming},
		"undoubled DLE":             {text: "\x40\x05\x02\x031\x109", err: errFraming},
		"value cut short":           {text: "\x40\x05\x02\x04119", err: errParameter},
		"letter in the number":      {text: "\x40\x05\x02\x031<9", err: errParameter},
		"21 digits":                 {text: "\x40\x17\x02\x15" + strings.Repeat("1", 21), err: errParameter},
	} {
		wire := wrap(c.text)
		m, err := parseNTT(wire)
		if !errors.Is(err, c.err) || m.Number != c.number || m.Absent != c.absent {
			t.Errorf("%s: got %+v, %v", name, m, err)
		}
		if got := NewDecoder().Decode(line{}.carry(wire, seeded(10))); (len(got) == 1) != (c.err == nil) {
			t.Errorf("%s: read %+v from audio", name, got)
		}
	}
}

func FuzzParseNTT(f *testing.F) {
	for _, e := range nttExamples {
		wire := exampleBytes(f, e.wire)
		f.Add(wire)
		f.Add(wire[len(nttOpening) : len(wire)-4])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		// Wrapping lets the fuzzer past the CRC.
		for _, wire := range [][]byte{data, wrap(string(data))} {
			m, err := parseNTT(wire)
			if err != nil {
				continue
			}
			if nttProgress(wire) != frameComplete {
				t.Errorf("% X parses, but its end would not be found", wire)
			}
			if m.Number == "" && m.Absent == "" {
				continue
			}
			if again, err := parseNTT(wireOf(t, m)); err != nil || again != m {
				t.Errorf("%+v came back as %+v, %v", m, again, err)
			}
		}
	})
}
