package fsk

import (
	"math"
	"slices"
	"testing"
)

func TestBurstMatchesASineOscillator(t *testing.T) {
	rng := seeded(2)
	for digits := 1; digits <= 20; digits++ {
		m := randomNumber(rng, digits)
		got, want := audioOf(t, m), line{}.modulate(wireOf(t, m), 0, rng)
		// The tail is rounded up to a whole group of bits.
		if extra := len(got) - len(want); extra < -1 || extra >= groupSamples {
			t.Fatalf("%s: %d samples, want %d", m.Number, len(got), len(want))
		}
		for i := range min(len(got), len(want)) {
			if math.Abs(float64(got[i])-want[i]) > 0.501 {
				t.Fatalf("%s: sample %d is %d, want %.1f", m.Number, i, got[i], want[i])
			}
		}
	}
}

func TestBurstIsTheSameInPiecesOfAnySize(t *testing.T) {
	m := Message{Standard: NTT, Number: "0312345678"}
	want := audioOf(t, m)
	for size := 1; size <= 200; size++ {
		b, err := NewBurst(m)
		if err != nil {
			t.Fatal(err)
		}
		var got []int16
		piece := make([]int16, size)
		for n := size; n == size; {
			n = b.Fill(piece)
			got = append(got, piece[:n]...)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("pieces of %d give other audio", size)
		}
		if n := b.Fill(piece); n != 0 {
			t.Fatalf("pieces of %d: %d samples after the end", size, n)
		}
	}
}

func TestBurstDoesNotAllocate(t *testing.T) {
	b, piece := new(Burst), make([]int16, 77)
	allocations := testing.AllocsPerRun(10, func() { play(t, b, piece) })
	if allocations != 0 {
		t.Errorf("%v allocations a burst", allocations)
	}
}

// play frames a ten-digit number, modulates it, and returns its length.
func play(t testing.TB, b *Burst, piece []int16) (samples int) {
	if err := b.Reset(Message{Standard: NTT, Number: "0312345678"}); err != nil {
		t.Fatal(err)
	}
	for n := len(piece); n == len(piece); samples += n {
		n = b.Fill(piece)
	}
	return samples
}

// BenchmarkModulate goes from a message to its whole burst, in 20 ms frames.
// Only the allocation of the Burst itself is left out.
func BenchmarkModulate(b *testing.B) {
	burst, frame, samples := new(Burst), make([]int16, 160), 0
	b.ReportAllocs()
	for b.Loop() {
		samples += play(b, burst, frame)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(samples), "ns/sample")
}
