package config

import (
	"errors"
	"net"
	"strings"
	"time"
)

// GPS is the receiver that gives the adapter's position and speed.
type GPS struct {
	GPSD   string `key:"gpsd" format:"endpoint" doc:"Where gpsd listens, such as localhost:2947."`
	NMEA   string `key:"nmea" format:"path" doc:"A serial port, named pipe or growing file that gives NMEA sentences."`
	Server string `key:"nmea_server" format:"endpoint" doc:"A host and TCP port that gives NMEA sentences."`
	Baud   int    `key:"baud" default:"4800" range:"300..4000000" doc:"The serial port's speed."`
}

// Fading is a stream of radio signal levels, which gives speed without a fix.
type Fading struct {
	Levels string      `key:"levels" format:"path" doc:"A serial port, named pipe or growing file that gives one level in dB a line."`
	Server string      `key:"levels_server" format:"endpoint" doc:"A host and TCP port that gives the same."`
	Baud   int         `key:"baud" default:"115200" range:"300..4000000" doc:"The serial port's speed."`
	Rate   int         `key:"rate" default:"1000" range:"500..20000" doc:"How many levels come each second."`
	Table  []FadingRow `key:"table" range:"1..100" doc:"Speed by fading rate, in rising order; if unset, 40 Hz is 50 km/h and 80 Hz is 100 km/h."`
}

// FadingRow is the speed at which the signal fades at one rate.
type FadingRow struct {
	Hz  int `key:"hz" required:"true" range:"1..100" doc:"The fading rate: the greatest Doppler shift."`
	KMH int `key:"kmh" required:"true" range:"1..1000" doc:"The speed in km/h."`
}

// Motion makes a sensor of the adapter's own speed.
type Motion struct {
	Above int           `key:"above" default:"40" range:"1..1000" doc:"The speed to exceed, in km/h."`
	For   time.Duration `key:"for" default:"30s" range:"1s..24h" doc:"How long the speed must stay above that."`
	Rest  time.Duration `key:"rest" default:"5m" range:"1s..24h" doc:"How long it must stay at or below that before there can be another report."`
}

func formatEndpoint(text, _ string) (string, error) {
	if _, _, err := net.SplitHostPort(text); err != nil || !isHostPort(text) {
		return "", errors.New("is not a host and port, such as localhost:2947")
	}
	return text, nil
}

func (c *Config) finishMotion(r *reader) {
	if g := c.GPS; g != nil {
		r.exactlyOne("gps", []string{"gpsd", "nmea", "nmea_server"}, g.GPSD, g.NMEA, g.Server)
	}
	if c.Fading != nil {
		c.Fading.finish(r, "fading")
	}
	c.eachSensor(func(path string, s *Sensor) {
		if s.Motion != nil && c.GPS == nil && c.Fading == nil {
			r.fail(path+".motion", "has no speed to watch: add a top-level gps or fading section")
		}
	})
}

func (f *Fading) finish(r *reader, path string) {
	r.exactlyOne(path, []string{"levels", "levels_server"}, f.Levels, f.Server)
	if f.Table == nil {
		f.Table = []FadingRow{{Hz: 40, KMH: 50}, {Hz: 80, KMH: 100}}
	}
	for i := 1; i < len(f.Table); i++ {
		if f.Table[i].Hz <= f.Table[i-1].Hz || f.Table[i].KMH <= f.Table[i-1].KMH {
			r.fail(index(path+".table", i), "must have a higher hz and kmh than the row before")
		}
	}
}

// exactlyOne holds a section to one of its alternative keys.
func (r *reader) exactlyOne(path string, keys []string, values ...string) {
	given := 0
	for i, value := range values {
		if value != "" || r.failed(join(path, keys[i])) {
			given++
		}
	}
	if given != 1 {
		r.fail(path, "takes exactly one of: %s", strings.Join(keys, ", "))
	}
}

func (c *Config) eachSensor(visit func(path string, s *Sensor)) {
	for i := range c.Lines {
		sensors := c.Lines[i].Emergency.Sensors
		for j := range sensors {
			visit(index(index("lines", i)+".emergency.sensors", j), &sensors[j])
		}
	}
}
