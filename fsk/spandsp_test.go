package fsk

import (
	"bytes"
	"testing"

	"github.com/ata/ata/internal/spandsp"
)

func forSpandsp(m Message) spandsp.Message {
	letters := map[Reason]string{Private: "P", Unavailable: "O", Payphone: "C", Conflict: "S"}
	return spandsp.Message{Number: m.Number, Absent: letters[m.Absent]}
}

func TestSpandspReadsOurBursts(t *testing.T) {
	for _, m := range everyKind() {
		if len(m.Number) == 14 {
			continue // spandsp cannot read a frame whose length is DLE, even its own
		}
		got, want := spandsp.ReadCallerID(t, "ntt", audioOf(t, m)), forSpandsp(m)
		if len(got) != 1 || got[0].Number != want.Number || got[0].Absent != want.Absent {
			t.Errorf("sent %+v, spandsp read %+v", m, got)
		}
	}
}

func TestWeReadSpandspsBursts(t *testing.T) {
	for _, m := range everyKind() {
		got := NewDecoder().Decode(spandsp.WriteCallerID(t, "ntt", forSpandsp(m)))
		if len(got) != 1 || got[0].Message != m {
			t.Errorf("spandsp sent %+v, we read %+v", m, got)
		} else if ours := wireOf(t, m); !bytes.Equal(got[0].Bytes, ours) {
			t.Errorf("%+v: spandsp sends % X, we send % X", m, got[0].Bytes, ours)
		}
	}
}
