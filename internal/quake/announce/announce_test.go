package announce

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
)

const (
	four       = "Earthquake intensity 4"
	sixLower   = "Earthquake intensity 6-"
	retraction = "Earthquake warning cancelled"
)

func TestOnlyARiseIsAnnouncedAgain(t *testing.T) {
	simulate(t, func(r *rig) {
		r.send(message("a", 1, 20, 30, ""), Weak)
		r.send(message("a", 2, -1, 30, ""), NoEstimate)
		r.holds(0)
		r.send(message("a", 4, 40, 30, ""), Announced)
		r.send(message("a", 4, 40, 30, ""), Superseded)
		r.send(message("a", 3, 70, 30, ""), Superseded)
		r.send(message("a", 5, 20, 30, ""), Updated)
		r.send(message("a", 6, 40, 12, ""), Updated)
		r.shown(four)
		if left := time.Until(r.bulletin.Load().arrival); left != 12*time.Second {
			t.Errorf("the countdown stands at %v, want the update's 12s", left)
		}
		r.send(message("a", 7, 55, -5, ""), Announced) // although the wave has come
		r.shown(sixLower)
	})
}

func TestOrMoreCoversOneClassAbove(t *testing.T) {
	simulate(t, func(r *rig) {
		upTo := func(serial int, scale string) string {
			return strings.Replace(message("a", serial, 40, 9, ""), `"scaleTo":40`, `"scaleTo":`+scale, 1)
		}
		r.send(upTo(1, "99"), Announced)
		r.send(upTo(2, "45"), Updated)
		r.send(upTo(3, "55"), Announced)
		r.shown(four+" or more", sixLower)
	})
}

func TestEachSeriesCountsItsOwnSerials(t *testing.T) {
	simulate(t, func(r *rig) {
		r.send(fmt.Sprintf(`{"EventID":"a","Serial":30,"AnnouncedTime":%q,"WarnArea":[{"Chiiki":"here","Shindo1":"4","Shindo2":"4"}]}`,
			stamp(time.Now())), Announced)
		r.send(message("a", 1, 40, 9, ""), Updated)
		r.send(message("a", 2, 55, 9, ""), Announced)
		r.shown(four, sixLower)
	})
}

func TestCancellations(t *testing.T) {
	simulate(t, func(r *rig) {
		r.send(message("a", 9, 40, 30, ""), Announced)
		r.send(message("a", 9, 40, 30, cancelled+`"test":true,`), Practice)
		r.send(message("a", 2, 40, 30, cancelled), Cancelled)
		r.send(message("a", 2, 40, 30, cancelled), Cancelled)
		r.send(message("a", 10, 70, 30, ""), Cancelled)
		r.shown(four, retraction)
		r.send("["+message("b", 1, 70, 30, "")+","+message("b", 1, 70, 30, cancelled)+"]", Cancelled)
		r.shown()
	})
}

func TestTwoQuakesAreToldAsTheWorstOfBoth(t *testing.T) {
	simulate(t, func(r *rig) {
		r.send(message("a", 1, 55, 40, ""), Announced)
		r.send(message("b", 1, 40, 10, ""), Announced)
		r.shown(sixLower, sixLower)
		if left := time.Until(r.bulletin.Load().arrival); left != 10*time.Second {
			t.Errorf("the countdown stands at %v, want the earlier 10s", left)
		}
		r.send(message("a", 1, 55, 40, cancelled), Cancelled)
		r.shown(four)
		time.Sleep(time.Minute)
		r.send(message("c", 1, 30, 10, ""), Announced)
		r.shown("Earthquake intensity 3")
	})
}

func TestDrills(t *testing.T) {
	simulate(t, func(r *rig) {
		old := message("a", 1, 40, 20, "")
		time.Sleep(time.Hour)
		r.send(old, Stale)
		r.post(old, true, Announced)
		if left := time.Until(r.post(old, true, Announced).Assessment.Arrival); left != 20*time.Second {
			t.Errorf("the drill counts from %v, want 20s", left)
		}
		r.shown("DRILL "+four, "DRILL "+four)
		r.holds(0)
		r.send(message("a", 1, 40, 20, ""), Announced)
		r.post(message("a", 2, 70, 20, ""), true, Announced)
		r.shown(four) // the drill did not speak over the real one
	})
}

func TestTheAgencysDrillsAreOptIn(t *testing.T) {
	simulate(t, func(r *rig) {
		drill := fmt.Sprintf(`{"EventID":"a","Serial":1,"isTraining":true,"AnnouncedTime":%q,"WarnArea":[{"Chiiki":"here","Shindo1":"5強"}]}`, stamp(time.Now()))
		r.send(drill, Practice)
		r.settings.Drills, r.settings.Japanese = true, true
		r.send(drill, Announced)
		r.shown("訓練 緊急地震速報 震度5強以上")
		r.holds(0)
	})
}

func TestHold(t *testing.T) {
	for fromEnd, want := range map[bool]time.Duration{false: 29 * time.Minute, true: 30 * time.Minute} {
		simulate(t, func(r *rig) {
			r.settings.HoldFromEnd = fromEnd
			r.send(message("a", 1, 40, 20, ""), Announced)
			time.Sleep(time.Minute)
			r.summoned[0].Progress("desk", exchange.StationDone)
			r.restart()
			r.holds(want)
			r.send(message("b", 1, 40, 20, ""), Announced)
			r.holds(30 * time.Minute)
			time.Sleep(30 * time.Minute)
			r.holds(0)
		})
	}
}

func TestQuakesExpireAndAreBounded(t *testing.T) {
	simulate(t, func(r *rig) {
		r.send(message("strong", 1, 40, 20, ""), Announced)
		for i := range 2 * maxQuakes {
			r.send(message(fmt.Sprint(i), 1, 10, 20, ""), Weak)
		}
		r.send(message("strong", 2, 40, 20, ""), Updated)
		if n := len(r.Overview().Quakes); n != maxQuakes {
			t.Errorf("%d quakes are kept", n)
		}
		time.Sleep(14 * time.Minute)
		if n := len(r.Overview().Quakes); n != 0 {
			t.Errorf("%d quakes with no final report are still kept", n)
		}
	})
}
