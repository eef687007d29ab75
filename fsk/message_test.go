package fsk

import (
	"fmt"
	"strings"
	"testing"
)

func TestFit(t *testing.T) {
	full := func(s Standard) Message {
		return Message{Standard: s, Number: "555", Name: "Bob", Called: "12", Date: solstice, Waiting: true}
	}
	for given, want := range map[Message]Message{
		full(NTT):      {Number: "555", Called: "12", Waiting: true},
		full(Bellcore): {Number: "555", Name: "Bob", Date: solstice, Waiting: true},
		full(ETSI):     full(ETSI),
		full(BT):       full(BT),
		full(DTMF):     {Number: "555"},

		{Standard: NTT}: {Absent: Unavailable},
		{Standard: NTT, Number: "(03) １２-34"}:                          {Number: "031234"},
		{Standard: NTT, Number: "alice1"}:                              {Absent: Unavailable},
		{Standard: NTT, Number: strings.Repeat("1", 21)}:               {Absent: Unavailable},
		{Standard: NTT, Absent: Payphone}:                              {Absent: Payphone},
		{Standard: NTT, Lamp: LampOn}:                                  {Absent: Unavailable},
		{Standard: BT, Absent: Payphone, Number: "1"}:                  {Absent: Unavailable},
		{Standard: BT, Absent: Private, Number: "1", Name: "Bob"}:      {Absent: Private},
		{Standard: BT, Lamp: LampOff, Number: "1", Short: true}:        {Lamp: LampOff},
		{Standard: ETSI, Number: "1", Date: "02300000"}:                {Number: "1"},
		{Standard: ETSI, Number: "1", Name: "Émile\r\n Weiß\x00"}:      {Number: "1", Name: "Emile Weiss"},
		{Standard: ETSI, Number: "1", Name: "山田　Ｔａｒｏ"}:                 {Number: "1", Name: "Taro"},
		{Standard: Bellcore, Number: "1", Name: "Springfield Fi Dept"}: {Number: "1", Name: "Springfield Fi"},
		{Standard: Bellcore, Number: "1", Name: "Bob", Short: true}:    {Number: "1", Name: "Bob"},

		{Standard: Bellcore, Number: "1", Name: "Bob", Date: solstice, Short: true}: {Number: "1", Date: solstice, Short: true},
	} {
		want.Standard = given.Standard
		if got := given.Fit(); got != want {
			t.Errorf("%+v:\n got %+v\nwant %+v", given, got, want)
		}
	}
}

func TestWhatAStandardCannotCarryIsNamed(t *testing.T) {
	for m, cause := range map[Message]string{
		{Standard: NTT, Number: "1", Name: "Bob"}:                        "has no name",
		{Standard: NTT, Number: "1", Date: solstice}:                     "has no date",
		{Standard: NTT, Number: "1", Called: "x"}:                        `called number "x"`,
		{Standard: NTT, Lamp: LampOn}:                                    "has no message-waiting lamp",
		{Standard: DTMF, Number: "1", Waiting: true}:                     "has no call-waiting form",
		{Standard: ETSI, Number: "1", Short: true}:                       "has no short format",
		{Standard: ETSI, Number: "1", Name: "É"}:                         "printable ASCII",
		{Standard: ETSI, Number: "1", Date: "13010000"}:                  "MMDDhhmm",
		{Standard: BT, Absent: Payphone}:                                 `no reason "payphone"`,
		{Standard: BT, Lamp: "dim"}:                                      "on or off",
		{Standard: BT, Lamp: LampOn, Number: "1"}:                        "nothing else",
		{Standard: Bellcore, Number: "1", Called: "2"}:                   "has no called number",
		{Standard: Bellcore, Number: "1", Short: true}:                   "needs a date",
		{Standard: Bellcore, Number: "1", Short: true, Name: "Bob"}:      "(SDMF) has no name",
		{Standard: Bellcore, Number: "1", Name: strings.Repeat("a", 16)}: "at most 15",
	} {
		if _, err := m.MarshalBinary(); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%+v: got %v, want %q", m, err, cause)
		}
	}
}

func TestFields(t *testing.T) {
	for m, want := range map[Message]string{
		{Standard: NTT, Number: "0101234567890123"}:                    "0 opening=;5 type=call;6 length=19;7 number=0101234567890123;26 closing=;28 CRC=8F C4;",
		{Standard: NTT, Number: "01012345678901"}:                      "0 opening=;5 type=call;6 length=16;8 number=01012345678901;24 closing=;26 CRC=FD AD;",
		{Standard: BT, Date: solstice, Number: "02079460000"}:          "0 type=call;1 length=26;2 call type=01;5 date=12210930;15 number=02079460000;28 checksum=7F;",
		{Standard: Bellcore, Date: solstice, Number: "1", Short: true}: "0 type=call (SDMF);1 length=9;2 date=12210930;10 number=1;11 checksum=30;",
		{Standard: DTMF, Number: "119"}:                                "0 number=119;4 closing=;",
	} {
		var got strings.Builder
		for _, f := range (Decoded{Message: m, Bytes: wireOf(t, m)}).Fields() {
			fmt.Fprintf(&got, "%d %s=%s;", f.Offset, f.Label, f.Value)
		}
		if got.String() != want {
			t.Errorf("%+v:\n got %s\nwant %s", m, &got, want)
		}
	}
}

// FuzzFit checks that whatever was fitted can be sent, and reads back the same.
func FuzzFit(f *testing.F) {
	long := strings.Repeat("1", 20)
	f.Add(long, "", strings.Repeat("é ", 40), long, solstice, "", true, false)
	f.Add(long[:16], "", "Bob", long[:16], solstice, "", false, true)
	f.Add("1", "payphone", "Bob", "x", "", "dim", false, true)
	f.Add("", "", "", "", "", "on", true, true)
	f.Fuzz(func(t *testing.T, number, absent, name, called, date, lamp string, waiting, short bool) {
		for _, s := range Standards() {
			m := Message{s, number, Reason(absent), name, called, date, Lamp(lamp), waiting, short}.Fit()
			if again := m.Fit(); again != m {
				t.Errorf("%+v was fitted again as %+v", m, again)
			}
			got, err := Parse(s, wireOf(t, m))
			if m.Waiting = m.Waiting && s == NTT; err != nil || got != m {
				t.Errorf("%+v came back as %+v, %v", m, got, err)
			}
		}
	})
}

// FuzzParse checks that whatever is read is safe to show, and that its fields
// cover the frame.
func FuzzParse(f *testing.F) {
	for _, e := range summedExamples {
		wire := fromHex(f, e.wire)
		f.Add(string(wire[:1]) + string(wire[2:len(wire)-1]))
	}
	for keys := range dtmfVariants {
		f.Add(keys)
	}
	f.Add("\x40\x0a\x7f\x02\x10\x10\x03\x02\x03119")
	f.Fuzz(func(t *testing.T, text string) {
		frames := [][]byte{[]byte(text), wrap(text)}
		if text != "" {
			frames = append(frames, seal(text))
		}
		for _, s := range Standards() {
			for _, wire := range frames {
				checkParse(t, s, wire)
			}
		}
	})
}

func checkParse(t *testing.T, s Standard, wire []byte) {
	m, err := Parse(s, wire)
	covered, shown := 0, m.Name+m.Date
	for _, f := range (Decoded{Message: Message{Standard: s}, Bytes: wire}).Fields() {
		covered, shown = f.Offset+f.Length, shown+f.Value
	}
	if err == nil && covered != len(wire) || err != nil && covered != 0 {
		t.Errorf("%s % X: %v, and the fields cover %d bytes", s, wire, err, covered)
	}
	if !isNumber(m.Number) || !isNumber(m.Called) || m.Number != "" && m.Absent != "" || strings.ContainsFunc(shown, unprintable) {
		t.Errorf("%s % X was read as %+v and shown as %q", s, wire, m, shown)
	}
}
