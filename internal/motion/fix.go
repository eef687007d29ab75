// Package motion tells where the adapter is and how fast it moves, from a GPS
// receiver or, without a fix, from the fading of a radio signal.
package motion

import "time"

// Fix is a position in WGS 84 degrees, north and east positive.
type Fix struct {
	Latitude, Longitude float64
	Time                time.Time // when it arrived, by the adapter's clock
}

// maxSpeed, in km/h, is where civil receivers stop working. More is a fault.
const maxSpeed = 1900

// reading is one valid message of a receiver.
type reading struct {
	latitude, longitude float64
	speed               float64 // km/h
	hasSpeed            bool
	clock               time.Duration // the receiver's time of day
	hasClock            bool
}

func timeOfDay(t time.Time) time.Duration { return t.Sub(t.Truncate(24 * time.Hour)) }
