package motion

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// watch is a tracker with one sensor.
type watch struct {
	*Tracker
	moving   chan Speed
	problems chan error
}

func newWatch(t *testing.T, settings Settings, rule Rule) *watch {
	w := &watch{moving: make(chan Speed, 100), problems: make(chan error, 100)}
	w.Tracker = NewTracker(Options{
		Moving: func(_ Sensor, s Speed) { w.moving <- s },
		Health: func(problem error) { w.problems <- problem },
		Log:    slog.New(slog.NewTextHandler(t.Output(), nil)),
	})
	settings.Table, settings.Rules = defaultTable(), map[Sensor]Rule{{"lobby", "car"}: rule}
	w.Configure(settings)
	t.Cleanup(w.Close)
	return w
}

// replay returns the lines at which an episode began.
func (w *watch) replay(t *testing.T, lines []string) (began []string) {
	for _, line := range lines {
		if err := w.gpsReader(parseNMEA)(line); err != nil {
			t.Errorf("%s: %v", line, err)
		}
		if len(w.moving) > 0 {
			<-w.moving
			began = append(began, line)
		}
	}
	return began
}

func TestEpisodes(t *testing.T) {
	// A letter a second: F is fast, s is slow, a dot is no fix, and r a reload.
	for journey, want := range map[string][]int{
		"FFFsFFFsFFFs":             nil,
		"ssFFFFFFFFFFFFFFFF":       {5},
		"ssssssssFFFF":             {11}, // across midnight
		"FFFFsssFFFFF":             {3},
		"FFFFssssssFFFF":           {3, 13},
		"F..F":                     {3},
		"FF...........FFFF":        {16},
		"FFFF...............FFFFF": {3},
		"FFrFFrFFFFF":              {3},
	} {
		w := newWatch(t, Settings{}, Rule{Above: 40, For: 3 * time.Second, Rest: 5 * time.Second})
		var got []int
		for second, state := range journey {
			if state == 'r' {
				w.Configure(w.settings)
			}
			kmh, fixed := map[rune]float64{'F': 41, 's': 39}[state]
			if line := rmc(second, kmh); fixed && w.replay(t, []string{line, line}) != nil {
				got = append(got, second)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: episodes at %v, want %v", journey, got, want)
		}
	}
}

func TestRecordedTracks(t *testing.T) {
	for _, c := range []struct {
		track string
		above float64
		want  string // the receiver's times
	}{
		{"car_nevada_excerpt.nmea", 15, "235304"},
		{"car_nevada_excerpt.nmea", 40, "235304"},
		{"car_nevada_excerpt.nmea", 100, ""},
		{"fast_then_fix_lost_rmc_gga.nmea", 40, "110312 111128"},
		{"bt451.nmea", 40, ""},
	} {
		var times []string
		w := newWatch(t, Settings{}, Rule{Above: c.above, For: 30 * time.Second, Rest: time.Minute})
		for _, line := range w.replay(t, sampleLines(t, c.track)) {
			times = append(times, strings.Split(line, ",")[1])
		}
		if got := strings.Join(times, " "); got != c.want {
			t.Errorf("%s above %v km/h: episodes at %q, want %q", c.track, c.above, got, c.want)
		}
	}
}

func TestFadingCountsOnlyWithoutAFix(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWatch(t, Settings{}, Rule{Above: 40, For: 5 * time.Second, Rest: time.Minute})
		take, level := w.levelReader(levelRate), radio(1, 60, 25)
		for second := range 20 {
			if second < 10 {
				if w.replay(t, []string{rmc(second, 0)}) != nil {
					t.Fatal("the fading overruled the GPS")
				}
			}
			for range levelRate {
				if err := take(fmt.Sprint(level())); err != nil {
					t.Fatal(err)
				}
			}
			time.Sleep(time.Second)
		}
		if speed := receive(t, w.moving); !speed.Fading || speed.KMH < 54 || speed.KMH > 66 {
			t.Errorf("got %+v, want 60 km/h by fading", speed)
		}
	})
}

func receive[T any](t *testing.T, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(40 * time.Second):
		t.Fatal("nothing came")
	}
	return value
}
