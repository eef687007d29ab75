package quake

import "math"

const earthRadius = 6371 // km

// Site is a place to predict for.
type Site struct {
	Latitude, Longitude float64
	// Amplification is the ground's, over ground whose S waves travel at
	// 400 m/s: the ARV of the J-SHIS map. Zero counts as 1.
	Amplification float64
}

// distanceTo returns the great-circle distance in km.
func (s Site) distanceTo(latitude, longitude float64) float64 {
	const radians = math.Pi / 180
	north, east := math.Sin((latitude-s.Latitude)*radians/2), math.Sin((longitude-s.Longitude)*radians/2)
	haversine := north*north + math.Cos(latitude*radians)*math.Cos(s.Latitude*radians)*east*east
	return 2 * earthRadius * math.Asin(math.Sqrt(min(max(haversine, 0), 1)))
}

// intensityAt returns the instrumental intensity at a distance from the
// epicentre, by the attenuation relation of Si and Midorikawa (1999). Lengths
// are in km, and the magnitude is the agency's Mj.
func intensityAt(magnitude, depth, distance, amplification float64) float64 {
	const (
		nearestFault = 3    // km
		to400        = 1.31 // velocity on ground of 400 m/s over that on 600 m/s
	)
	mw := magnitude - 0.171
	faultLength := math.Pow(10, 0.5*mw-1.85)
	toFault := max(math.Hypot(distance, depth)-faultLength/2, nearestFault)
	logVelocity := 0.58*mw + 0.0038*depth - 1.29 - math.Log10(toFault+0.0028*math.Pow(10, 0.5*mw)) - 0.002*toFault
	return 2.68 + 1.72*(logVelocity+math.Log10(to400*amplification))
}
