package adapter

import (
	"cmp"
	"fmt"
	"sync/atomic"

	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/motion"
	"github.com/ata/ata/internal/mqtt"
	"github.com/ata/ata/internal/report"
)

// sensors are the triggers that the adapter listens for by itself.
type sensors struct {
	tracker                *motion.Tracker
	broker                 *mqtt.Listener
	motionLines, mqttLines atomic.Pointer[lineSet] // who must hear of a failed source
}

type lineSet map[string]bool // by ID

func (a *Adapter) startSensors() {
	s := &a.sensors
	s.tracker = motion.NewTracker(motion.Options{Log: a.log, Health: a.sourceHealth("position and speed", &s.motionLines), Moving: a.moving})
	s.broker = mqtt.NewListener(mqtt.Options{
		Log: a.log, Store: a.lineStore, Health: a.sourceHealth("MQTT", &s.mqttLines),
		Trigger: func(s mqtt.Sensor, topic string) error {
			return a.trigger(s.LineID, s.Name, fmt.Sprintf("MQTT topic %.200q", topic))
		},
	})
}

func (a *Adapter) moving(s motion.Sensor, speed motion.Speed) {
	by := "GPS"
	if speed.Fading {
		by = "radio fading"
	}
	_ = a.trigger(s.Line, s.Name, fmt.Sprintf("moving at %.0f km/h, by %s", speed.KMH, by)) // it raises its own alarm
}

func (a *Adapter) trigger(id, sensor, detail string) error {
	err := a.reporter.Trigger(id, sensor, report.Cause{Detail: detail})
	if err != nil {
		a.raiseAlarm(id, fmt.Sprintf("sensor %s made no report: %v", sensor, err))
	}
	return err
}

func (a *Adapter) sourceHealth(source string, lines *atomic.Pointer[lineSet]) func(error) {
	return func(problem error) {
		if problem == nil {
			a.log.Info("a source works again", "source", source)
			return
		}
		a.log.Error("a source has failed", "source", source, "error", problem)
		for line := range *lines.Load() {
			a.raiseAlarm(line, "a sensor cannot be heard: "+problem.Error())
		}
	}
}

// configure must follow the reporter's, as a retained alarm comes at once.
func (s *sensors) configure(file *config.Config, lines []*line) {
	cfg := sources(file, lines)
	settings, subscriptions := motionSettings(cfg), []mqtt.Sensor{}
	motionLines, mqttLines := lineSet{}, lineSet{}
	for _, line := range lines {
		for _, sensor := range line.Emergency.Sensors {
			if m := sensor.Motion; m != nil {
				motionLines[line.id] = true
				settings.Rules[motion.Sensor{Line: line.id, Name: sensor.Name}] = motion.Rule{Above: float64(m.Above), For: m.For, Rest: m.Rest}
			}
			if m := sensor.MQTT; m != nil {
				mqttLines[line.id] = true
				subscriptions = append(subscriptions, mqtt.Sensor{
					Line: line.Name, LineID: line.id, Name: sensor.Name, Topic: m.Topic, Field: m.Field, Values: m.Payload,
				})
			}
		}
	}
	s.motionLines.Store(&motionLines)
	s.mqttLines.Store(&mqttLines)
	s.tracker.Configure(settings)
	s.broker.Configure(mqttBroker(cfg.MQTT), subscriptions)
}

// sources is the file, with any source that went out of it along with a line that lingers.
func sources(file *config.Config, lines []*line) *config.Config {
	cfg := *file
	for _, l := range lines {
		cfg.MQTT, cfg.GPS, cfg.Fading = cmp.Or(cfg.MQTT, l.file.MQTT), cmp.Or(cfg.GPS, l.file.GPS), cmp.Or(cfg.Fading, l.file.Fading)
	}
	return &cfg
}

func motionSettings(cfg *config.Config) motion.Settings {
	settings := motion.Settings{Rules: map[motion.Sensor]motion.Rule{}}
	if g := cfg.GPS; g != nil {
		settings.GPS = motion.Source{Address: cmp.Or(g.GPSD, g.Server), Path: g.NMEA, Baud: g.Baud}
		settings.GPSD = g.GPSD != ""
	}
	if f := cfg.Fading; f != nil {
		settings.Levels, settings.LevelRate = motion.Source{Address: f.Server, Path: f.Levels, Baud: f.Baud}, f.Rate
		for _, row := range f.Table {
			settings.Table = append(settings.Table, motion.Point{Hz: float64(row.Hz), Speed: float64(row.KMH)})
		}
	}
	return settings
}

func mqttBroker(m *config.MQTT) mqtt.Broker {
	if m == nil {
		return mqtt.Broker{}
	}
	return mqtt.Broker{
		URL: m.Broker, Username: m.Username, Password: string(m.Password), ClientID: m.ClientID,
		ServerName: m.TLS.ServerName, Roots: m.TLS.Roots,
	}
}

func (s *sensors) close() {
	if s.tracker != nil {
		s.broker.Close()
		s.tracker.Close()
	}
}

// latestFix returns the GPS's last position, however old. It never waits.
func (a *Adapter) latestFix() (motion.Fix, bool) { return a.sensors.tracker.Latest() }
