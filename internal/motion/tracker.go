package motion

import (
	"log/slog"
	"sync"
	"time"
)

const (
	longestGap = 10 * time.Second // between speeds that count as continuous
	gpsPrevail = 3 * time.Second  // how long a GPS speed overrules the fading
)

// Sensor names a line's movement sensor.
type Sensor struct{ Line, Name string }

// Settings are a Tracker's sources and sensors.
type Settings struct {
	GPS       Source
	GPSD      bool // GPS speaks gpsd's protocol, not NMEA
	Levels    Source
	LevelRate int // levels a second, 500 or more
	Table     Table
	Rules     map[Sensor]Rule
}

// Options are how a Tracker speaks up. The functions must not call Configure or Close.
type Options struct {
	Moving func(Sensor, Speed) // an episode has begun
	Health func(problem error) // a source has failed or, with nil, recovered
	Log    *slog.Logger
}

// Tracker follows the sources, keeps the latest fix and applies the rules.
type Tracker struct {
	options Options

	configuring         sync.Mutex
	stopGPS, stopLevels func()

	mu                sync.Mutex
	settings          Settings
	detectors         map[Sensor]detector
	fix               Fix
	clock             time.Duration // the receiver's, at its latest speed
	lastGPS, lastFade time.Time     // when each source last gave a speed
}

// NewTracker returns a tracker that does nothing until it is configured.
func NewTracker(options Options) *Tracker {
	return &Tracker{options: options, stopGPS: func() {}, stopLevels: func() {}}
}

// Configure restarts the sources that have changed. Episodes carry on.
func (t *Tracker) Configure(next Settings) {
	t.configuring.Lock()
	defer t.configuring.Unlock()
	t.mu.Lock()
	old, kept := t.settings, map[Sensor]detector{}
	for sensor := range next.Rules {
		kept[sensor] = t.detectors[sensor]
	}
	t.settings, t.detectors = next, kept
	t.mu.Unlock()

	if next.GPS != old.GPS || next.GPSD != old.GPSD {
		t.stopGPS()
		if next.GPSD {
			t.stopGPS = t.follow("gpsd", next.GPS, gpsdWatch, t.gpsReader(parseGPSD))
		} else {
			t.stopGPS = t.follow("GPS", next.GPS, "", t.gpsReader(parseNMEA))
		}
	}
	if next.Levels != old.Levels || next.LevelRate != old.LevelRate {
		t.stopLevels()
		t.stopLevels = t.follow("signal levels", next.Levels, "", t.levelReader(next.LevelRate))
	}
}

// Close stops reading.
func (t *Tracker) Close() { t.Configure(Settings{}) }

// Latest returns the last fix, however old, without waiting for a source.
func (t *Tracker) Latest() (Fix, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.fix, !t.fix.Time.IsZero()
}

func (t *Tracker) follow(what string, source Source, greeting string, take func(string) error) (stop func()) {
	if source == (Source{}) {
		return func() {}
	}
	f := &feed{
		name: what + " at " + source.String(), open: source.open, greeting: greeting,
		take: take, health: t.options.Health, log: t.options.Log,
	}
	return f.start()
}

func (t *Tracker) gpsReader(parse func(string) (*reading, error)) func(string) error {
	return func(line string) error {
		r, err := parse(line)
		if r == nil {
			return err
		}
		if speed, ok := t.noteFix(r); ok {
			t.judge(speed)
		}
		return nil
	}
}

// noteFix times speeds by the receiver's clock, as lines may arrive in bursts.
func (t *Tracker) noteFix(r *reading) (Speed, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	now := time.Now()
	t.fix = Fix{Latitude: r.latitude, Longitude: r.longitude, Time: now}
	if !r.hasClock {
		r.clock = timeOfDay(now)
	}
	const day = 24 * time.Hour
	span, first := (r.clock-t.clock+day)%day, t.lastGPS.IsZero()
	if !r.hasSpeed || span == 0 && !first {
		return Speed{}, false
	}
	switch {
	case t.lastFade.After(t.lastGPS) && now.Sub(t.lastFade) < longestGap:
		span = now.Sub(t.lastFade)
	case first || span > longestGap:
		span = 0
	}
	t.clock, t.lastGPS = r.clock, now
	return Speed{KMH: r.speed, span: span}, true
}

func (t *Tracker) levelReader(rate int) func(string) error {
	meter := &fadingMeter{rate: rate}
	return func(line string) error {
		amplitude, err := parseLevel(line)
		if err != nil {
			return err
		}
		if hz, measured := meter.add(amplitude); measured {
			if speed, ok := t.noteFading(hz); ok {
				t.judge(speed)
			}
		}
		return nil
	}
}

func (t *Tracker) noteFading(hz float64) (Speed, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	now := time.Now()
	if now.Sub(t.lastGPS) < gpsPrevail {
		return Speed{}, false
	}
	speed := Speed{KMH: t.settings.Table.speed(hz), Fading: true}
	if min(now.Sub(t.lastFade), now.Sub(t.lastGPS)) <= longestGap {
		speed.span = time.Second
	}
	t.lastFade = now
	return speed, true
}

func (t *Tracker) judge(speed Speed) {
	var moving []Sensor
	t.mu.Lock()
	for sensor, d := range t.detectors {
		if d.observe(t.settings.Rules[sensor], speed) {
			moving = append(moving, sensor)
		}
		t.detectors[sensor] = d
	}
	t.mu.Unlock()
	for _, sensor := range moving {
		t.options.Moving(sensor, speed)
	}
}
