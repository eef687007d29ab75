package fsk

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

const solstice = "12210930"

// Frames that spandsp builds.
var summedExamples = []struct {
	Message
	wire string
}{
	{
		Message{Standard: Bellcore, Date: solstice, Number: "5551234567", Short: true},
		"04 12 31 32 32 31 30 39 33 30 35 35 35 31 32 33 34 35 36 37 4D",
	},
	{
		Message{Standard: Bellcore, Date: solstice, Number: "5551234567", Name: "ALICE"},
		"80 1D 01 08 31 32 32 31 30 39 33 30 02 0A 35 35 35 31 32 33 34 35 36 37 07 05 41 4C 49 43 45 47",
	},
	{
		Message{Standard: Bellcore, Date: solstice, Absent: Private},
		"80 10 01 08 31 32 32 31 30 39 33 30 04 01 50 08 01 50 27",
	},
	{
		Message{Standard: ETSI, Date: solstice, Number: "0301234567"},
		"80 16 01 08 31 32 32 31 30 39 33 30 02 0A 30 33 30 31 32 33 34 35 36 37 C4",
	},
	{
		Message{Standard: BT, Date: solstice, Number: "02079460000"},
		"80 1A 11 01 01 01 08 31 32 32 31 30 39 33 30 02 0B 30 32 30 37 39 34 36 30 30 30 30 7F",
	},
}

func fromHex(t testing.TB, text string) []byte {
	t.Helper()
	wire, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return wire
}

// heard reads the burst of m with a decoder for the given standards.
func heard(t testing.TB, m Message, standards ...Standard) []Decoded {
	t.Helper()
	return NewDecoder(standards...).Decode(append(audioOf(t, m), make([]int16, 160)...))
}

func TestSummedExamples(t *testing.T) {
	for _, e := range summedExamples {
		wire := fromHex(t, e.wire)
		if got := wireOf(t, e.Message); !bytes.Equal(got, wire) {
			t.Errorf("%+v:\n got % X\nwant % X", e.Message, got, wire)
		}
		// The call-waiting form has the same frame.
		for _, waiting := range []bool{false, true} {
			m := e.Message
			m.Waiting = waiting
			if got := heard(t, m); len(got) != 1 || got[0].Message != e.Message || !bytes.Equal(got[0].Bytes, wire) {
				t.Errorf("%+v: read %+v", m, got)
			}
		}
	}
}

func TestSeizureAndLeadMatchASineOscillator(t *testing.T) {
	for _, c := range []struct {
		standard       Standard
		waiting        bool
		hertz          [2]float64
		seizure, marks int
	}{
		{Bellcore, false, [2]float64{2200, 1200}, 300, 180},
		{Bellcore, true, [2]float64{2200, 1200}, 0, 80},
		{ETSI, false, [2]float64{2100, 1300}, 300, 180},
		{ETSI, true, [2]float64{2100, 1300}, 0, 80},
		{BT, false, [2]float64{2100, 1300}, 300, 80},
	} {
		m := Message{Standard: c.standard, Number: "5551234567", Waiting: c.waiting}
		bits := slices.Concat(slices.Repeat([]byte{0, 1}, c.seizure/2), slices.Repeat([]byte{1}, c.marks))
		for _, b := range wireOf(t, m) {
			bits = append(bits, 0, b&1, b>>1&1, b>>2&1, b>>3&1, b>>4&1, b>>5&1, b>>6&1, b>>7, 1)
		}
		audio, n, cycles := audioOf(t, m), 0, 0.0
		for i, bit := range append(bits, 1, 1) {
			for ; n*1200 < (i+1)*8000; n++ {
				want := 4550 * math.Sin(2*math.Pi*(cycles+c.hertz[bit]*(float64(n)/8000-float64(i)/1200)))
				if math.Abs(float64(audio[n])-want) > 0.501 {
					t.Fatalf("%+v: sample %d is %d, want %.1f", m, n, audio[n], want)
				}
			}
			cycles += c.hertz[bit] / 1200
		}
	}
}

func TestADecoderHearsOnlyItsOwnModemAndFrame(t *testing.T) {
	european := func(s Standard) bool { return s == ETSI || s == BT }
	for _, sent := range []Standard{NTT, Bellcore, ETSI, BT} {
		for _, wanted := range Standards() {
			got := heard(t, Message{Standard: sent, Number: "5551234567"}, wanted)
			if sent == wanted || european(sent) && european(wanted) {
				if len(got) != 1 || got[0].Standard != wanted {
					t.Errorf("a decoder for %s read %+v from %s", wanted, got, sent)
				}
			} else if got != nil {
				t.Errorf("a decoder for %s read %+v from %s", wanted, got, sent)
			}
		}
	}
}

func TestACallTypeAloneDoesNotMakeETSIBritish(t *testing.T) {
	// 120 more marks, which are 130 whole cycles, go in after the seizure.
	const seized, extra = 2000, 800
	audio := audioOf(t, Message{Standard: BT, Number: "0301234567"})
	marks := audioOf(t, Message{Standard: ETSI, Number: "1"})[seized : seized+extra]
	got := NewDecoder().Decode(slices.Concat(audio[:seized], marks, audio[seized:], make([]int16, 160)))
	if len(got) != 1 || got[0].Standard != ETSI {
		t.Errorf("read %+v", got)
	}
}

// seal puts a type and a body into a frame with a good length and checksum.
func seal(text string) []byte {
	wire := append([]byte{text[0], byte(len(text) - 1)}, text[1:]...)
	return append(wire, -byteSum(wire))
}

func TestUnusualSummedFrames(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want Message
		err  error
	}{
		"name before number": {text: "\x80\x07\x04BOB \x02\x03555", want: Message{Number: "555", Name: "BOB"}},
		"number, no name":    {text: "\x80\x02\x03555\x08\x01O", want: Message{Number: "555"}},
		"name, no number":    {text: "\x80\x04\x01O\x07\x03BOB", want: Message{Absent: Unavailable, Name: "BOB"}},
		"withheld, yet sent": {text: "\x80\x02\x03555\x04\x01P\x07\x03BOB\x08\x01P", want: Message{Absent: Private}},
		"letter as number":   {text: "\x80\x02\x01P", want: Message{Absent: Private}},
		"unknown parameter":  {text: "\x80\x1a\x0212\x02\x03555", want: Message{Number: "555"}},
		"escape in the name": {text: "\x80\x02\x03555\x07\x03\x1b[\xe9", want: Message{Number: "555", Name: "?[?"}},
		"clock never set":    {text: "\x0400000000555", want: Message{Number: "555", Short: true}},
		"short and private":  {text: "\x0402290000P", want: Message{Absent: Private, Date: "02290000", Short: true}},
		"short lamp":         {text: "\x06BBB", want: Message{Lamp: LampOn, Short: true}},
		"lamp with a count":  {text: "\x82\x0b\x01\x00\x13\x01\x00", want: Message{Lamp: LampOff}},
		"grouped digits":     {text: "\x80\x02\x08020 79-4", want: Message{Standard: BT, Number: "020794"}},

		"unknown type":         {text: "\x81\x02\x03555", err: errFraming},
		"short in Europe":      {text: "\x0412210930555", want: Message{Standard: ETSI}, err: errFraming},
		"empty":                {text: "\x80", err: errParameter},
		"date alone":           {text: "\x0412210930", err: errParameter},
		"letter in the date":   {text: "\x041221O930555", err: errParameter},
		"letter in the number": {text: "\x80\x02\x035=5", err: errParameter},
		"two numbers":          {text: "\x80\x02\x011\x02\x012", err: errParameter},
		"value cut short":      {text: "\x80\x02\x04555", err: errParameter},
		"21 digits":            {text: "\x80\x02\x15" + strings.Repeat("1", 21), err: errParameter},
		"half-lit lamp":        {text: "\x82\x0b\x01\x7f", err: errParameter},
	} {
		if c.want.Standard == "" {
			c.want.Standard = Bellcore
		}
		if got, err := Parse(c.want.Standard, seal(c.text)); !errors.Is(err, c.err) || err == nil && got != c.want {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestEveryWrongBitOfASummedFrameIsNoticed(t *testing.T) {
	for _, e := range summedExamples {
		for bit := range 8 * len(fromHex(t, e.wire)) {
			wire := fromHex(t, e.wire)
			wire[bit/8] ^= 1 << (bit % 8)
			if m, err := Parse(e.Standard, wire); err == nil {
				t.Errorf("% X was read as %+v", wire, m)
			}
		}
	}
}
