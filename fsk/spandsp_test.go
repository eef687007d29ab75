package fsk

import (
	"bytes"
	"slices"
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

func TestWeReadMoreThanSpandspInNoise(t *testing.T) {
	const bursts = 200
	for _, snr := range []float64{10, 8, 6, 4} {
		var audio []int16
		for rng, i := seeded(8), 0; i < bursts; i++ {
			audio = append(audio, line{snr: snr}.carry(wireOf(t, randomNumber(rng, 10)), rng)...)
		}
		ours, theirs := len(NewDecoder().Decode(audio)), len(spandsp.ReadCallerID(t, "ntt", audio))
		t.Logf("%2v dB: of %d bursts we read %d, spandsp %d", snr, bursts, ours, theirs)
		if ours <= theirs {
			t.Errorf("spandsp does as well at %v dB", snr)
		}
	}
}

// BenchmarkAgainstSpandsp reports how many times as fast as spandsp we are.
func BenchmarkAgainstSpandsp(b *testing.B) {
	send, read := spandsp.Speed(b, "ntt", forSpandsp(tokyo))
	audio := audioOf(b, tokyo)
	compare := func(name string, theirs float64, oneBurst func(*testing.B)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				oneBurst(b)
			}
			ours := float64(b.Elapsed()) / float64(b.N*len(audio))
			b.ReportMetric(ours, "ns/sample")
			b.ReportMetric(theirs, "spandsp-ns/sample")
			b.ReportMetric(theirs/ours, "times-as-fast")
		})
	}
	burst, piece, d := new(Burst), make([]int16, 160), NewDecoder()
	compare("modulate", send, func(b *testing.B) { play(b, burst, piece) })
	compare("decode", read, func(*testing.B) {
		for frame := range slices.Chunk(audio, 160) {
			d.Decode(frame)
		}
	})
}
