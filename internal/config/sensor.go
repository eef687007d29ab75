package config

import (
	"time"

	"github.com/ata/ata/media"
)

// Sensor is a trigger of reports other than the button.
type Sensor struct {
	Name         string        `key:"name" required:"true" format:"name" doc:"The sensor's name, unique on its line."`
	Kind         SensorKind    `key:"kind" doc:"A fire sensor, a person's button, or neither; if unset, events 110 to 118 mean fire, and 120 to 123 person."`
	Message      string        `key:"message" format:"path" doc:"The WAV file to play; the report's if neither this nor text is set."`
	Text         string        `key:"text" doc:"What mail and webhooks say; also spoken, unless message is set."`
	Audio        media.Clip    `key:"-" json:"-"`
	Destinations []string      `key:"destinations" format:"name" range:"1..21" doc:"Names of the report's destinations, where \"to\" is report.to; all of them if unset."`
	Hold         time.Duration `key:"hold" default:"5m" range:"0s..24h" doc:"How long the sensor must be quiet before it can make another report."`
	Silent       bool          `key:"silent" default:"false" doc:"Play and ring nothing here, for the callback either."`
	Event        int           `key:"event" default:"140" range:"100..999" doc:"The Contact ID event code, such as 110 fire, 100 medical, 130 burglary or 140 general."`
	Zone         int           `key:"zone" default:"0" range:"0..999" doc:"The Contact ID zone."`

	MQTT   *Subscription `key:"mqtt" doc:"The MQTT message that sets the sensor off."`
	Motion *Motion       `key:"motion" doc:"The movement that sets the sensor off."`
}

// SensorKind is what a sensor stands for, which decides how it bears on silence.
type SensorKind string

// The kinds of sensor.
const (
	SensorFire   SensorKind = "fire"
	SensorPerson SensorKind = "person"
	SensorOther  SensorKind = "other"
)

// Choices lists the kinds of sensor.
func (SensorKind) Choices() []string { return choices(SensorFire, SensorPerson, SensorOther) }

// EffectiveKind returns Kind, or else what the Contact ID event implies.
func (s Sensor) EffectiveKind() SensorKind {
	switch {
	case s.Kind != "":
		return s.Kind
	case 110 <= s.Event && s.Event <= 118: // the fire alarms
		return SensorFire
	case 120 <= s.Event && s.Event <= 123: // panic and duress
		return SensorPerson
	}
	return SensorOther
}
