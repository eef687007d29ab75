package quake

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
)

// The figures were worked out apart from this code; the times are JMA2001's.
func TestWorkedExamples(t *testing.T) {
	for _, c := range []struct {
		latitude, longitude, depth, magnitude float64
		site                                  Site
		distance, intensity, seconds          float64
		class                                 Class
	}{
		{33.2, 132.4, 50, 6.7, Site{33.84, 132.77, 1.5}, 79, 4.205, 24.03, Class4},
		{38.1, 142.9, 10, 8.4, Site{38.27, 140.87, 1.2}, 178.43, 5.179, 49.37, Class5Upper},
		{37.3, 136.6, 10, 5.7, Site{36.56, 136.66, 1.5}, 82.46, 2.997, 24.17, Class3},
		{35, 135, 10, 7.3, Site{35, 135, 1}, 0, 5.898, 3.01, Class6Lower},
	} {
		r := Report{Hypocentre: Hypocentre{Latitude: &c.latitude, Longitude: &c.longitude, Depth: &c.depth, Magnitude: &c.magnitude}}
		a := Assess(r, Settings{Site: &c.site, Predict: true})
		if a.Class != c.class || math.Abs(*a.Distance-c.distance) > 0.01 ||
			math.Abs(*a.Intensity-c.intensity) > 0.001 || math.Abs(*a.SWaveSeconds-c.seconds) > 0.5 {
			t.Errorf("%+v: got %v, %.2f km, %.3f, %.2f s", c, a.Class, *a.Distance, *a.Intensity, *a.SWaveSeconds)
		}
	}
}

func TestTravelTimeAgainstJMA2001(t *testing.T) {
	table := sample(t, "traveltime/tjma2001.txt")
	bands := []struct {
		upTo, limit, early, late float64
		points                   int
	}{{upTo: 100, limit: 1.2}, {upTo: 300, limit: 1.7}, {upTo: 700, limit: 2.3}}
	for line := range strings.Lines(table) {
		var p, s, depth, distance float64
		if _, err := fmt.Sscanf(line, "P %f S %f %f %f", &p, &s, &depth, &distance); err != nil {
			t.Fatal(err)
		}
		for i := range bands {
			if b := &bands[i]; depth <= maxDepth && distance <= b.upTo {
				miss := sWaveSeconds(depth, distance) - s
				b.early, b.late, b.points = min(b.early, miss), max(b.late, miss), b.points+1
			}
		}
	}
	for _, b := range bands {
		t.Logf("within %.0f km: %+.2f to %+.2f s at %d points", b.upTo, b.early, b.late, b.points)
		if within := max(-b.early, b.late) <= b.limit; !within || b.points == 0 {
			t.Errorf("within %.0f km the limit is %.1f s", b.upTo, b.limit)
		}
	}
}

func TestTravelTimeGrowsSmoothly(t *testing.T) {
	for depth := 0.0; depth <= maxDepth; depth++ {
		for distance := 0.0; distance < 1000; distance += 10 {
			step := sWaveSeconds(depth, distance+10) - sWaveSeconds(depth, distance)
			if plausible := step > 0 && step < 10/earth()[0].speed+0.001; !plausible {
				t.Fatalf("%v km deep, %v km away: 10 km more take %v s", depth, distance, step)
			}
		}
	}
}

func TestClasses(t *testing.T) {
	for i, bound := range []float64{0.5, 1.5, 2.5, 3.5, 4.5, 5, 5.5, 6, 6.5} {
		if class := Class1 + Class(i); ClassOf(bound) != class || ClassOf(bound-0.001) != class-1 {
			t.Errorf("%v is not the lower bound of %v", bound, class)
		}
	}
	var classes []Class
	if err := json.Unmarshal([]byte(`["0","５弱","6+",null]`), &classes); err != nil {
		t.Fatal(err)
	}
	if got, _ := json.Marshal(classes); string(got) != `["0","5-","6+",null]` {
		t.Errorf("got %s", got)
	}
	if _, err := ParseClass("5"); err == nil {
		t.Error("5 is two classes, and was taken for one")
	}
}

func TestAssess(t *testing.T) {
	tokyo, onTop := &Site{35.68, 139.77, 1}, &Site{35.1, 140.2, 3}
	both, siteOnly := Settings{"350", tokyo, true}, Settings{"", tokyo, true}
	assumed := edit(inventedXML, "<Hypocenter>", "<Condition>仮定震源要素</Condition><Hypocenter>")
	oneStation := edit(inventedXML, "</Hypocenter>", `<Accuracy><Epicenter rank="1"/></Accuracy></Hypocenter>`)
	for name, c := range map[string]struct {
		message  string
		settings Settings
		want     string // class, source, reason, and whose arrival time
	}{
		"narrow digits":     {inventedXML, Settings{Area: " 東京都23区"}, "5+ area  area"},
		"no prediction":     {inventedXML, Settings{"350", onTop, false}, "5+ area  area"},
		"other area":        {inventedXML, Settings{Area: "東京都"}, "unknown  area_not_listed none"},
		"area is higher":    {inventedXML, both, "5+ area  site"},
		"site is higher":    {inventedXML, Settings{"350", onTop, true}, "6- site  site"},
		"no site":           {inventedXML, Settings{Predict: true}, "unknown  no_site none"},
		"PLUM":              {edit(inventedXML, ">10<", ">19<"), both, "5+ area  none"},
		"cancelled":         {edit(inventedXML, "発表", "取消"), both, "unknown  cancelled none"},
		"line test":         {edit(inventedXML, "（警報）", "配信テスト"), both, "unknown  line_test none"},
		"dummy":             {assumed, siteOnly, "unknown  assumed_hypocentre none"},
		"dummy with area":   {assumed, both, "5+ area assumed_hypocentre area"},
		"one station":       {oneStation, siteOnly, "unknown  one_station none"},
		"level method":      {edit(oneStation, "6.8", "NaN"), siteOnly, "unknown  unknown_magnitude none"},
		"unknown magnitude": {edit(inventedXML, "6.8", "NaN"), siteOnly, "unknown  unknown_magnitude site"},
		"unknown depth":     {edit(inventedXML, "-30000", ""), siteOnly, "unknown  unknown_hypocentre none"},
		"150 km deep":       {edit(inventedXML, "-30000", "-150000"), siteOnly, "4 site  site"},
		"160 km deep":       {edit(inventedXML, "-30000", "-160000"), siteOnly, "unknown  too_deep none"},
		"truly nothing":     {edit(inventedXML, "6.8", "2.0"), siteOnly, "0 site  site"},
	} {
		r := mustParse(t, c.message)
		a, arrival := Assess(r, c.settings), "other"
		switch {
		case a.Arrival.IsZero():
			arrival = "none"
		case a.Area != nil && a.Arrival.Equal(a.Area.Arrival):
			arrival = "area"
		case math.Abs(a.Arrival.Sub(r.Origin).Seconds()-*a.SWaveSeconds) < 0.001:
			arrival = "site"
		}
		if got := fmt.Sprintf("%v %s %s %s", a.Class, a.Source, a.Reason, arrival); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestRealReasonsDiffer(t *testing.T) {
	for name, want := range map[string]Reason{
		"real_20230505_VXSE45_one_station.xml":  ReasonOneStation,
		"real_20230505_VXSE43_assumed_plum.xml": ReasonAssumed,
		"real_20230513_VXSE45_level_method.xml": ReasonNoMagnitude,
		"77_01_01_240613_VXSE45.xml":            ReasonDeep,
	} {
		r := mustParse(t, sample(t, "jmaxml/"+name))
		if want == ReasonDeep {
			r.Hypocentre.Depth = new(160.0)
		}
		if a := Assess(r, Settings{Site: &Site{37, 137, 1}, Predict: true}); a.Reason != want || a.Class != ClassUnknown || a.Intensity != nil {
			t.Errorf("%s: got %+v, want %s", name, a, want)
		}
	}
}
