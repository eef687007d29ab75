package ringcadence

import (
	"math"
	"math/rand/v2"
	"testing"
)

func japan(tb testing.TB) *Region {
	tb.Helper()
	r, ok := Lookup("jp")
	if !ok {
		tb.Fatal("no region jp")
	}
	return r
}

// oscillator is the oracle: sample n of a sine, computed afresh.
func oscillator(n int, hz, dBm0 float64) float64 {
	return 22800 * math.Pow(10, dBm0/20) * math.Sin(2*math.Pi*hz*float64(n)/8000)
}

func warble(n int) float64 {
	return oscillator(n, 400, -19) * (1 + 0.85*math.Sin(2*math.Pi*16*float64(n)/8000))
}

func gate(open bool, sample float64) float64 {
	if open {
		return sample
	}
	return 0
}

func TestTonesMatchAnOscillator(t *testing.T) {
	busy := func(n int) float64 { return gate(n/8%1000 < 500, oscillator(n, 400, -19)) }
	oracles := map[Tone]func(n int) float64{
		Silence:    func(int) float64 { return 0 },
		Tone(200):  func(int) float64 { return 0 },
		Dial:       func(n int) float64 { return oscillator(n, 400, -19) },
		Ringback:   func(n int) float64 { return gate(n/8%3000 < 1000, warble(n)) },
		Busy:       busy,
		Congestion: busy,
		Waiting:    func(n int) float64 { return gate(n/8%5000 < 100, oscillator(n, 400, -28)) },
		Howler:     func(n int) float64 { return oscillator(n, 400, float64(-19+5*min(n/24000, 3))) },
		CallWaiting: func(n int) float64 {
			if n/8 < 2500 {
				return gate(n/8 < 500, warble(n))
			}
			at := (n/8 - 2500) % 4000
			return gate(at < 1000 && at%500 < 50, oscillator(n, 400, -19))
		},
	}
	for tone, oracle := range oracles {
		t.Run(tone.String(), func(t *testing.T) {
			g, sizes := japan(t).Tone(tone), rand.New(rand.NewPCG(1, 2))
			buf := make([]int16, 1500)
			for n := 0; n < 12*8000; {
				piece := buf[:sizes.IntN(len(buf))]
				if got := g.Fill(piece); got != len(piece) {
					t.Fatalf("Fill = %d, want %d", got, len(piece))
				}
				for _, s := range piece {
					if want := oracle(n); math.Abs(float64(s)-want) > 0.51 {
						t.Fatalf("sample %d = %d, want %.1f", n, s, want)
					}
					n++
				}
			}
		})
	}
}

func TestFillAllocatesNothing(t *testing.T) {
	g, frame := japan(t).Tone(Ringback), make([]int16, 160)
	if n := testing.AllocsPerRun(500, func() { g.Fill(frame) }); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

func TestLookupRefusesAnUnknownRegion(t *testing.T) {
	if r, ok := Lookup("atlantis"); ok {
		t.Errorf("found %q", r.Name())
	}
}

func TestCadenceEdges(t *testing.T) {
	ring, car := japan(t).Ring(), japan(t).CAR()
	for _, c := range []struct {
		cadence   Cadence
		at, until int64
		on        bool
	}{
		{ring, 0, 8000, true},
		{ring, 7999, 8000, true},
		{ring, 8000, 24000, false},
		{ring, 24000, 32000, true},
		{car, 3999, 4000, true},
		{car, 44000, 48000, false},
		{Cadence{}, 5, math.MaxInt64, false},
	} {
		if on, until := c.cadence.At(c.at); on != c.on || until != c.until {
			t.Errorf("%v.At(%d) = %v, %d; want %v, %d", c.cadence, c.at, on, until, c.on, c.until)
		}
	}
}

// BenchmarkCadence plays ringback, pauses included, in 20 ms frames.
func BenchmarkCadence(b *testing.B) { benchmarkTone(b, Ringback) }

// BenchmarkSteadyTone has no pauses to flatter it.
func BenchmarkSteadyTone(b *testing.B) { benchmarkTone(b, Dial) }

func benchmarkTone(b *testing.B, tone Tone) {
	g, frame := japan(b).Tone(tone), make([]int16, 160)
	b.ReportAllocs()
	for b.Loop() {
		g.Fill(frame)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(len(frame)), "ns/sample")
}
