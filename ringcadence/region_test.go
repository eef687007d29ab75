package ringcadence

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func region(t *testing.T, name string) *Region {
	t.Helper()
	r, ok := Lookup(name)
	if !ok {
		t.Fatalf("no region %s", name)
	}
	return r
}

func TestRegionalTonesMatchOscillators(t *testing.T) {
	for _, c := range []struct {
		region string
		tone   Tone
		dBm0   float64
		hz     []float64
		spans  []int
	}{
		{"us", Dial, -13, []float64{350, 440}, []int{1000}},
		{"us", Ringback, -19, []float64{440, 480}, []int{2000, 4000}},
		{"us", Busy, -24, []float64{480, 620}, []int{500, 500}},
		{"us", Congestion, -24, []float64{480, 620}, []int{250, 250}},
		{"us", CallWaiting, -13, []float64{440}, []int{300, 10000}},
		{"us", Howler, -10, []float64{1400, 2060, 2450, 2600}, []int{100, 100}},
		{"uk", Dial, -19, []float64{350, 440}, []int{1000}},
		{"uk", Ringback, -19, []float64{400, 450}, []int{400, 200, 400, 2000}},
		{"uk", Busy, -19, []float64{400}, []int{375, 375}},
		{"uk", Congestion, -19, []float64{400}, []int{400, 350, 225, 525}},
		{"uk", CallWaiting, -19, []float64{400}, []int{100, 4000}},
		{"de", Dial, -16, []float64{425}, []int{1000}},
		{"de", Ringback, -16, []float64{425}, []int{1000, 4000}},
		{"de", Busy, -16, []float64{425}, []int{480, 480}},
		{"de", Congestion, -16, []float64{425}, []int{240, 240}},
		{"de", CallWaiting, -16, []float64{425}, []int{200, 200, 200, 5000}},
		{"au", Dial, -19, []float64{413, 438}, []int{1000}},
		{"au", Ringback, -19, []float64{413, 438}, []int{400, 200, 400, 2000}},
		{"au", Busy, -16, []float64{425}, []int{375, 375}},
		{"au", CallWaiting, -16, []float64{425}, []int{200, 200, 200, 4400}},
	} {
		g := region(t, c.region).Tone(c.tone)
		for i, span := range slices.Concat(c.spans, c.spans) {
			audio := make([]int16, span*ms)
			g.Fill(audio)
			for n, s := range audio {
				var want float64
				for _, hz := range c.hz {
					want += gate(i%len(c.spans)%2 == 0, oscillator(n, hz, c.dBm0))
				}
				if math.Abs(float64(s)-want) > 0.51 {
					t.Fatalf("%s %v: span %d, sample %d = %d, want %.1f", c.region, c.tone, i, n, s, want)
				}
			}
		}
	}
}

func TestEveryRegionHasEveryTone(t *testing.T) {
	for _, name := range Names() {
		for tone := Dial; tone < toneCount; tone++ {
			audio := make([]int16, 50*ms)
			if region(t, name).Tone(tone).Fill(audio); slices.Max(audio) < 500 {
				t.Errorf("%s has no %v tone", name, tone)
			}
		}
	}
}

func TestSirenSweepsItsRange(t *testing.T) {
	audio := make([]int16, sampleRate)
	region(t, "uk").Tone(Howler).Fill(audio)
	var pitches []int
	for block := range slices.Chunk(audio, 20*ms) {
		crossings := 0
		for i := 1; i < len(block); i++ {
			if block[i-1] < 0 != (block[i] < 0) {
				crossings++
			}
		}
		pitches = append(pitches, crossings*25)
	}
	if low, high := slices.Min(pitches), slices.Max(pitches); low < 750 || low > 850 || high < 3150 || high > 3250 {
		t.Errorf("%d to %d Hz, want 800 to 3200", low, high)
	}
}

func TestParseCadence(t *testing.T) {
	for text, pause := range map[string][2]int64{
		"2000/4000":                 {2000, 6000},
		"400/200/400/2000":          {1000, 3000},
		"400/1000/400/2000":         {400, 1400},
		"300/200/300/200":           {800, 1000},
		"300/200/1000/200/300/4000": {2000, 6000},
	} {
		c, err := ParseCadence(text)
		if from, until := c.FirstPause(); err != nil || c.String() != text || [2]int64{from / ms, until / ms} != pause {
			t.Errorf("%s: read as %v (%v), first pause %d to %d ms", text, c, err, from/ms, until/ms)
		}
	}
	for text, cause := range map[string]string{
		"": "pairs", "400": "pairs", "400/200/400": "pairs", strings.Repeat("400/", 17) + "400": "pairs",
		"400/": "whole number", "0.4/2": `"0.4"`, "400/99": `"99"`, "30001/400": `"30001"`, "400/-200": `"-200"`,
	} {
		if _, err := ParseCadence(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want %s", text, err, cause)
		}
	}
}

func TestNamedRings(t *testing.T) {
	uk := region(t, "uk")
	for _, name := range RingNames() {
		if c, ok := uk.NamedRing(name); !ok || c.Period() == 0 {
			t.Errorf("no ring %s", name)
		}
	}
	if c, _ := uk.NamedRing("standard"); c.String() != "400/200/400/2000" {
		t.Errorf("the standard ring is %v", c)
	}
	if c, ok := uk.NamedRing("fanfare"); ok {
		t.Errorf("an unknown name gives %v", c)
	}
}

func FuzzParseCadence(f *testing.F) {
	f.Add("400/200/400/2000")
	f.Add(" +400 /9223372036854775807")
	f.Fuzz(func(t *testing.T, text string) {
		c, err := ParseCadence(text)
		if err != nil {
			return
		}
		again, err := ParseCadence(c.String())
		if on, _ := c.At(c.Period()); err != nil || !on || !slices.Equal(again.edges, c.edges) {
			t.Errorf("%q became %v, then %v, %v", text, c, again, err)
		}
	})
}
