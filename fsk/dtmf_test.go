package fsk

import (
	"strings"
	"testing"
)

func TestDTMFFramesThatWeSend(t *testing.T) {
	for keys, m := range map[string]Message{
		"A0301234567C": {Standard: DTMF, Number: "0301234567"},
		"B10C":         {Standard: DTMF, Absent: Private},
		"B00C":         {Standard: DTMF, Absent: Unavailable},
	} {
		if got := string(wireOf(t, m)); got != keys {
			t.Errorf("%+v is %s, want %s", m, got, keys)
		}
		if _, err := NewBurst(m); err == nil {
			t.Errorf("%+v has a burst", m)
		}
	}
}

// dtmfVariants maps keys to the number or reason in them, or "" for no frame.
var dtmfVariants = map[string]string{
	"A0301234567C": "0301234567", "D0301234567C": "0301234567",
	"A0301234567#": "0301234567", "D0301234567#": "0301234567",
	"A123D456C": "123", "D456A123C": "123", "A123D456B07C": "123",
	"B10C": "private", "B01C": "private", "D1#": "private", "A123B10C": "private",
	"B00C": "unavailable", "B07C": "unavailable", "D2#": "unavailable", "D3#": "unavailable",

	"": "", "C": "", "AC": "", "A123": "", "123#": "", "23D456C": "", "A1*3C": "", "A1A2C": "", "A1C2C": "",
	"A" + strings.Repeat("1", 21) + "C": "",
}

func TestDTMFVariants(t *testing.T) {
	for keys, want := range dtmfVariants {
		if m, err := Parse(DTMF, []byte(keys)); m.Number+string(m.Absent) != want || (err != nil) != (want == "") {
			t.Errorf("%s: got %+v, %v, want %q", keys, m, err, want)
		}
	}
}
