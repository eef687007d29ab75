package media

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// press is a key as Q.24 describes it, made without the package's generator.
type press struct {
	lowLevel, highLevel   float64 // dBm0
	lowDetune, highDetune float64 // per cent
	ms                    int
}

const allKeys = "123A456B789C*0#D"

func (p press) sound(key int, random *rand.Rand) []int16 {
	low := []float64{697, 770, 852, 941}[key/4] * (1 + p.lowDetune/100)
	high := []float64{1209, 1336, 1477, 1633}[key%4] * (1 + p.highDetune/100)
	lowPhase, highPhase := random.Float64(), random.Float64()
	samples := make([]int16, p.ms*8)
	for i := range samples {
		t := float64(i) / 8000
		samples[i] = saturate(int32(22826*math.Pow(10, p.lowLevel/20)*math.Sin(2*math.Pi*(low*t+lowPhase)) +
			22826*math.Pow(10, p.highLevel/20)*math.Sin(2*math.Pi*(high*t+highPhase))))
	}
	return samples
}

func pause(ms int) []int16 { return make([]int16, ms*8) }

func detect(samples []int16) string {
	var d DTMFDetector
	var keys []byte
	for piece := range slices.Chunk(samples, 97) {
		d.Detect(piece, func(key byte) { keys = append(keys, key) })
	}
	return string(keys)
}

func drain(s Source) []int16 {
	var all []int16
	for {
		var f Frame
		n := s.Fill(f[:])
		if all = append(all, f[:n]...); n < len(f) {
			return all
		}
	}
}

// everyAlignment runs check for each key at each offset within a step.
func everyAlignment(check func(key int, lead []int16, random *rand.Rand)) {
	random := rand.New(rand.NewPCG(1, 2))
	for key := range allKeys {
		for offset := range stepSamples {
			check(key, make([]int16, offset), random)
		}
	}
}

func TestDTMFLimitsOfQ24(t *testing.T) {
	for _, c := range []struct {
		name   string
		press  press
		accept bool
	}{
		{"40 ms", press{-10, -10, 0, 0, 40}, true},
		{"25 ms", press{-10, -10, 0, 0, 25}, false},
		{"both 1.8% high", press{-10, -10, 1.8, 1.8, 40}, true},
		{"both 1.8% low", press{-10, -10, -1.8, -1.8, 40}, true},
		{"1.8% towards each other", press{-10, -10, 1.8, -1.8, 40}, true},
		{"1.8% away from each other", press{-10, -10, -1.8, 1.8, 40}, true},
		{"row 3% high", press{-10, -10, 3, 0, 100}, false},
		{"row 3% low", press{-10, -10, -3, 0, 100}, false},
		{"column 3% high", press{-10, -10, 0, 3, 100}, false},
		{"column 3% low", press{-10, -10, 0, -3, 100}, false},
		{"-3 dBm0", press{-3, -3, 0, 0, 40}, true},
		{"0 dBm0, clipped", press{0, 0, 0, 0, 40}, true},
		{"-27 dBm0", press{-27, -27, 0, 0, 40}, true},
		{"-29 dBm0", press{-29, -29, 0, 0, 100}, false},
		{"row 8 dB louder", press{-10, -18, 0, 0, 40}, true},
		{"column 5 dB louder", press{-15, -10, 0, 0, 40}, true},
		{"row 8 dB louder, off frequency", press{-10, -18, 1.5, -1.5, 40}, true},
		{"column 4 dB louder, off frequency", press{-14, -10, -1.5, 1.5, 40}, true},
		{"row 12 dB louder", press{-6, -18, 0, 0, 100}, false},
		{"column 9 dB louder", press{-15, -6, 0, 0, 100}, false},
		{"one tone", press{-10, -99, 0, 0, 100}, false},
	} {
		wrong := map[string]int{}
		everyAlignment(func(key int, lead []int16, random *rand.Rand) {
			want := ""
			if c.accept {
				want = allKeys[key : key+1]
			}
			if detect(slices.Concat(lead, c.press.sound(key, random), pause(50))) != want {
				wrong[allKeys[key:key+1]]++
			}
		})
		if len(wrong) > 0 {
			t.Errorf("%s: accept should be %v; wrong by key: %v", c.name, c.accept, wrong)
		}
	}
}

func TestDTMFPausesAndDropouts(t *testing.T) {
	for _, c := range []struct {
		press     press
		gap, want int
	}{
		{press{-10, -10, 0, 0, 50}, 50, 3},
		{press{-10, -10, 0, 0, 40}, 30, 3},
		{press{-10, -10, 0, 0, 50}, 10, 1},
		{press{-10, -18, 1.5, -1.5, 50}, 10, 1},
		{press{-14, -10, 1.8, 1.8, 50}, 10, 1},
	} {
		wrong := 0
		everyAlignment(func(key int, audio []int16, random *rand.Rand) {
			for range 3 {
				audio = slices.Concat(audio, c.press.sound(key, random), pause(c.gap))
			}
			if detect(audio) != strings.Repeat(allKeys[key:key+1], c.want) {
				wrong++
			}
		})
		if wrong > 0 {
			t.Errorf("%+v: wrong %d times", c, wrong)
		}
	}
}

func TestDTMFInNoise(t *testing.T) {
	noise := 22826 * math.Pow(10, (-10.0-15)/20) // 15 dB below the two tones
	everyAlignment(func(key int, lead []int16, random *rand.Rand) {
		audio := slices.Concat(lead, press{-10, -10, 0, 0, 40}.sound(key, random), pause(50))
		for i := range audio {
			audio[i] += int16(noise * random.NormFloat64())
		}
		if got := detect(audio); got != allKeys[key:key+1] {
			t.Errorf("key %c read as %q", allKeys[key], got)
		}
	})
}

func TestDTMFGenerator(t *testing.T) {
	source, err := DTMF(allKeys + "00")
	if err != nil {
		t.Fatal(err)
	}
	audio := drain(source)
	if got := detect(audio); got != allKeys+"00" || len(audio) != 18*160*8 {
		t.Errorf("read %q from %d samples", got, len(audio))
	}
	for _, keys := range []string{"12x", "１", strings.Repeat("1", 257)} {
		if _, err := DTMF(keys); err == nil {
			t.Errorf("DTMF(%q) was accepted", keys)
		}
	}
}

func BenchmarkDTMFDetector(b *testing.B) {
	source, _ := DTMF(allKeys)
	noise := pause(1000)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range noise {
		noise[i] = int16(3000 * random.NormFloat64())
	}
	for name, audio := range map[string][]int16{"keys": drain(source), "noise": noise, "silence": pause(1000)} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			var d DTMFDetector
			for b.Loop() {
				d.Detect(audio, func(byte) {})
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(audio)), "ns/sample")
		})
	}
}
