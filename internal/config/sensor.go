package config

import (
	"time"

	"github.com/ata/ata/media"
)

// Sensor is a trigger of reports other than the button.
type Sensor struct {
	Name         string        `key:"name" required:"true" format:"name" doc:"The sensor's name, unique on its line."`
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
