package motion

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

const (
	levelRate  = 1000
	wavelength = 299.792458 / 863.4 // metres; the carrier at which 50 km/h is 40 Hz
)

func defaultTable() Table { return Table{{40, 50}, {80, 100}} }

// radio follows Clarke's model: many equal waves from all sides, each with its
// Doppler shift, plus noise. It gives levels in whole dB, as receivers do.
func radio(seed uint64, kmh, snr float64) func() float64 {
	random := rand.New(rand.NewPCG(seed, uint64(kmh)))
	var waves, turns [64]complex128
	for i := range waves {
		angle := 2 * math.Pi * (float64(i) + random.Float64()) / float64(len(waves))
		waves[i] = cmplx.Rect(1/math.Sqrt(float64(len(waves))), 2*math.Pi*random.Float64())
		turns[i] = cmplx.Rect(1, 2*math.Pi*kmh/3.6/wavelength*math.Cos(angle)/levelRate)
	}
	noise := math.Pow(10, -snr/20) / math.Sqrt2
	return func() float64 {
		field := complex(noise*random.NormFloat64(), noise*random.NormFloat64())
		for i := range waves {
			waves[i] *= turns[i]
			field += waves[i]
		}
		return math.Round(20*math.Log10(cmplx.Abs(field))) - 80
	}
}

func estimates(level func() float64, seconds int) (speeds []float64) {
	meter := fadingMeter{rate: levelRate}
	for len(speeds) < seconds {
		if hz, measured := meter.add(math.Pow(10, level()/20)); measured {
			speeds = append(speeds, defaultTable().speed(hz))
		}
	}
	return speeds
}

func TestFadingGivesSpeedWithinTenPercent(t *testing.T) {
	t.Parallel()
	for _, snr := range []float64{30, 15} {
		for _, kmh := range []float64{15, 20, 30, 40, 50, 70, 100} {
			var errs []float64
			worst := 0.0
			for seed := range uint64(3) {
				for _, speed := range estimates(radio(seed, kmh, snr), 40)[averagedSeconds-1:] {
					errs = append(errs, 100*(speed/kmh-1))
					worst = max(worst, math.Abs(errs[len(errs)-1]))
				}
			}
			t.Logf("%3.0f km/h at %.0f dB: mean error %+.1f%%, worst %.1f%%", kmh, snr, sum(errs)/float64(len(errs)), worst)
			if worst > 10 {
				t.Errorf("%.0f km/h at %.0f dB is out by %.1f%%", kmh, snr, worst)
			}
		}
	}
}

func TestFadingIsSilentAtRest(t *testing.T) {
	t.Parallel()
	n := 0.0
	for name, level := range map[string]func() float64{
		"a strong signal": radio(1, 0, 30),
		"a weak signal":   radio(2, 0, 10),
		"a buried signal": radio(3, 0, 0),
		"noise alone":     radio(4, 0, -40),
		"a stuck meter":   func() float64 { return -70 },
		"mains flicker":   func() float64 { n++; return 4 * math.Sin(2*math.Pi*50*n/levelRate) },
	} {
		if speeds := estimates(level, 60); sum(speeds) != 0 {
			t.Errorf("%s gave %.0f", name, speeds)
		}
	}
}

func TestTable(t *testing.T) {
	for hz, want := range map[float64]float64{0: 0, 20: 10, 40: 20, 60: 60, 100: 140} {
		if got := (Table{{40, 20}, {80, 100}}).speed(hz); got != want {
			t.Errorf("%v Hz is %v km/h, want %v", hz, got, want)
		}
	}
}
