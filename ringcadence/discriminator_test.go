package ringcadence

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRingsAreToldApartByLength(t *testing.T) {
	for length, want := range map[int64]Pattern{
		1: CAR, 120 * ms: CAR, 400 * ms: CAR, 600 * ms: CAR, 700 * ms: CAR, 700*ms + 1: IR, 1000 * ms: IR,
	} {
		var d Discriminator
		d.Ring(100, true)
		if got := d.Ring(100+length, false); got != want {
			t.Errorf("a ring of %d samples is %v, want %v", length, got, want)
		}
	}
}

func TestIRIsReportedOnceWhileItRings(t *testing.T) {
	var d Discriminator
	got := []Pattern{
		d.Ring(0, false), d.Ring(0, true), d.Ring(4000, true), d.Advance(5600),
		d.Advance(5601), d.Advance(7000), d.Ring(8000, false), d.Advance(20000),
	}
	if want := []Pattern{None, None, None, None, IR, None, None, None}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// v23 is 60 ms of mark and 200 ms of random bits.
func v23(random *rand.Rand, dBm0 float64) func(n int) float64 {
	bits := make([]int, 312)
	for i := 72; i < len(bits); i++ {
		bits[i] = random.IntN(2)
	}
	var phase float64
	return func(n int) float64 {
		bit := n * 1200 / 8000
		if bit >= len(bits) {
			return 0
		}
		phase += 2 * math.Pi * float64(1300+800*bits[bit]) / 8000
		return 22800 * math.Pow(10, dBm0/20) * math.Sin(phase)
	}
}

func countBursts(d *Discriminator, samples int, signal func(n int) float64) (bursts int) {
	for n := range samples {
		if d.Hear([]int16{int16(signal(n))}) == Modem {
			bursts++
		}
	}
	return bursts
}

func TestEachBurstIsHeardOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var d Discriminator
	for dBm0 := -36.0; dBm0 <= -6; dBm0++ {
		burst := v23(random, dBm0)
		noise := 22800 / math.Sqrt2 * math.Pow(10, (dBm0-20)/20)
		noisy := func(n int) float64 { return burst(n) + noise*random.NormFloat64() }
		if got := countBursts(&d, 2400+random.IntN(80), noisy); got != 1 {
			t.Errorf("at %v dBm0: heard %d bursts", dBm0, got)
		}
	}
}

func TestOtherSoundsAreNotTheModem(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	noise := func(int) float64 { return 3000 * random.NormFloat64() }
	mark := func(n int) float64 { return oscillator(n, 1300, -14) }
	for name, signal := range map[string]func(int) float64{
		"ringback":        warble,
		"noise":           noise,
		"steady mark":     mark,
		"fax answer tone": func(n int) float64 { return oscillator(n, 2100, -14) },
		"DTMF 0":          func(n int) float64 { return oscillator(n, 941, -10) + oscillator(n, 1336, -8) },
		"mark then noise": func(n int) float64 { return gate(n < 800, mark(n)) + gate(n >= 800, noise(n)) },
		"faint crosstalk": v23(random, -50),
	} {
		if got := countBursts(new(Discriminator), 16000, signal); got != 0 {
			t.Errorf("%s: heard %d bursts", name, got)
		}
	}
}
