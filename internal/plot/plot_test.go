package plot

import (
	"bytes"
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"
)

func sine(hertz, peak, offset float64, samples int) []int16 {
	wave := make([]int16, samples)
	for i := range wave {
		wave[i] = int16(min(max(offset+peak*math.Sin(2*math.Pi*hertz*float64(i)/8000), -32768), 32767))
	}
	return wave
}

func TestRingsAreFoundWithin40ms(t *testing.T) {
	gap := make([]int16, 1600)
	for _, hertz := range []float64{16, 20, 25} {
		for _, peak := range []float64{5000, 200000} {
			var r Recording
			r.Hear(slices.Concat(sine(hertz, peak, 0, 3200), gap, sine(hertz, peak, 0, 8000), gap))
			near := func(a, b Span) bool { return max(a.Start-b.Start, b.Start-a.Start, a.End-b.End, b.End-a.End) <= 320 }
			if got := r.rings.all(); !slices.EqualFunc(got, []Span{{0, 3200}, {4800, 12800}}, near) {
				t.Errorf("%v Hz at %v: %v", hertz, peak, got)
			}
		}
	}
}

func TestOtherSoundsAreNotRings(t *testing.T) {
	for name, sound := range map[string][]int16{
		"50 Hz hum": sine(50, 8000, 0, 8000), "60 Hz hum": sine(60, 8000, 0, 8000),
		"a tone": sine(425, 30000, 0, 8000), "a step of DC": sine(0, 0, 20000, 8000),
	} {
		var r Recording
		if r.Hear(slices.Concat(make([]int16, 800), sound)); len(r.rings.all()) > 0 {
			t.Errorf("%s rang at %v", name, r.rings.all())
		}
	}
}

func TestALongRecordingStaysSmallAndTextStaysText(t *testing.T) {
	const hostile = "</text><script>&"
	var r Recording
	tone := sine(1300, 4000, 0, 400)
	for range maxMarks + 1 {
		r.Hear(tone)
		span := Span{r.length - 400, r.length}
		r.Mark(Burst{Span: span, Data: span, Title: hostile, Cells: []string{"80", "01"}, Fields: []Field{{0, 2, hostile}}})
	}
	var svg bytes.Buffer
	if err := r.WriteSVG(&svg, "a\x00b"); err != nil {
		t.Fatal(err)
	}
	var page struct {
		Text []string `xml:"text"`
	}
	if err := xml.Unmarshal(svg.Bytes(), &page); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(page.Text, hostile) || !strings.Contains(page.Text[1], "Messages (blue): 2001") {
		t.Errorf("the page says %q", page.Text)
	}
	if len(r.recent) > 3*history || len(r.outline.columns) > maxColumns || svg.Len() > 1<<20 {
		t.Errorf("%d samples and %d columns are kept, for %d bytes", len(r.recent), len(r.outline.columns), svg.Len())
	}
}
