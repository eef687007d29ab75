package motion

import (
	"encoding/json"
	"errors"
	"math"
	"time"
)

const (
	gpsdWatch = `?WATCH={"enable":true,"json":true};` + "\n"

	gpsdMode2D    = 2
	gpsdSimulated = 8

	kmhPerMetrePerSecond = 3.6
)

// parseGPSD reads a line of gpsd's protocol. It returns nil unless the line is
// a time-position-velocity report with a fix.
func parseGPSD(line string) (*reading, error) {
	var head struct{ Class string }
	if err := json.Unmarshal([]byte(line), &head); err != nil {
		return nil, errors.New("it is not gpsd's JSON")
	}
	if head.Class != "TPV" {
		return nil, nil
	}
	var tpv struct {
		Mode, Status    int
		Time            time.Time
		Lat, Lon, Speed *float64
	}
	if err := json.Unmarshal([]byte(line), &tpv); err != nil {
		return nil, err
	}
	if tpv.Mode < gpsdMode2D || tpv.Status == gpsdSimulated || tpv.Lat == nil || tpv.Lon == nil {
		return nil, nil
	}
	r := &reading{latitude: *tpv.Lat, longitude: *tpv.Lon, clock: timeOfDay(tpv.Time), hasClock: !tpv.Time.IsZero()}
	if tpv.Speed != nil {
		r.speed, r.hasSpeed = *tpv.Speed*kmhPerMetrePerSecond, true
	}
	if math.Abs(r.latitude) > 90 || math.Abs(r.longitude) > 180 || r.speed < 0 || r.speed > maxSpeed {
		return nil, errors.New("its position or speed is impossible")
	}
	return r, nil
}
