package announce

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/ata/ata/internal/quake"
)

// These are faults of other warning programs, replayed with real messages.

func (r *rig) listenToFirstAreaOf(text string) {
	reports, _ := quake.Parse([]byte(text))
	r.settings.Place.Area = reports[0].Areas[0].Name
}

func (r *rig) rang(times int) {
	r.t.Helper()
	if len(r.summoned) != times {
		r.t.Fatalf("the phones rang %d times, want %d", len(r.summoned), times)
	}
}

func TestUpdatesDoNotRepeatTheOpening(t *testing.T) {
	simulate(t, func(r *rig) {
		text := r.sample("wolfx/20240809_warning_final.json")
		r.listenToFirstAreaOf(text)
		text = regexp.MustCompile(`"isFinal":\s*true`).ReplaceAllString(text, `"isFinal":false`)
		for i, want := range []Verdict{Announced, Updated, Updated} {
			r.send(regexp.MustCompile(`"Serial":\s*\d+`).ReplaceAllString(text, fmt.Sprint(`"Serial":`, i+1)), want)
		}
		r.rang(1)
	})
}

func TestOneRingForEachEvent(t *testing.T) {
	simulate(t, func(r *rig) {
		first := r.sample("p2pquake/556_20260728162718_serial1.json")
		r.listenToFirstAreaOf(first)
		r.send(first, Announced)
		r.send(first, Superseded)
		r.send(r.sample("p2pquake/556_20260728162718_serial2.json"), Updated)
		r.rang(1)
		r.send(r.sample("p2pquake/556_20260728170837_serial1.json"), Announced)
		r.rang(2)
	})
}

func TestACancelHoldsWhateverItsSerial(t *testing.T) {
	for _, serial := range []string{"32", "26", "21"} {
		simulate(t, func(r *rig) {
			warning := r.sample("jmaxml/77_01_26_240613_VXSE45.xml")
			r.listenToFirstAreaOf(warning)
			r.send(warning, Announced)
			r.summoned = nil
			cancel := strings.Replace(r.sample("jmaxml/77_01_33_240613_VXSE45.xml"), "<Serial>32", "<Serial>"+serial, 1)
			r.send(cancel, Cancelled)
			r.shown(retraction)
			r.restart()
			r.send(cancel, Cancelled)
			r.shown()
		})
	}
}

func TestEachWantOfAnEstimateHasItsOwnReason(t *testing.T) {
	for name, want := range map[string]quake.Reason{
		"real_20230505_VXSE45_one_station.xml":  quake.ReasonOneStation,
		"real_20230505_VXSE43_assumed_plum.xml": quake.ReasonAssumed,
		"77_01_01_240613_VXSE45.xml":            quake.ReasonDeep,
	} {
		simulate(t, func(r *rig) {
			r.settings.Place = quake.Settings{Predict: true, Site: &quake.Site{Latitude: 35, Longitude: 135}}
			text := r.sample("jmaxml/" + name)
			if want == quake.ReasonDeep {
				text = regexp.MustCompile(`-\d+000/`).ReplaceAllString(text, "-160000/")
			}
			if got := r.send(text, NoEstimate).Assessment.Reason; got != want {
				t.Errorf("%s: got %s, want %s", name, got, want)
			}
		})
	}
}
