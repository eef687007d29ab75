package quake

import "math"

// layer is a flat slab of the earth.
type layer struct {
	thickness float64 // km
	speed     float64 // of S waves, km/s
}

// earth is the crust and upper mantle under Japan, from the top. Each layer
// is faster than the one above. The figures are a least-squares fit to the
// agency's JMA2001 travel times.
func earth() []layer {
	return []layer{{3, 3.16}, {11, 3.41}, {17, 3.76}, {15, 4.29}, {49, 4.45}, {math.Inf(1), 4.57}}
}

// sWaveSeconds returns how long the first S wave takes from a depth to a point
// of the surface at a distance from the epicentre, both in km. That wave comes
// straight up, or has run along the top of a faster layer below the source.
func sWaveSeconds(depth, distance float64) float64 {
	layers := earth()
	first := directSeconds(between(layers, 0, max(depth, 0.001)), distance)
	top := 0.0
	for _, l := range layers {
		if top >= depth {
			downAndUp := append(between(layers, depth, top), between(layers, 0, top)...)
			if reach, delay := trace(downAndUp, 1/l.speed); reach <= distance {
				first = min(first, delay+distance/l.speed)
			}
		}
		top += l.thickness
	}
	return first
}

// directSeconds finds by bisection the ray that surfaces at the distance.
func directSeconds(path []layer, distance float64) float64 {
	steep, flat := 0.0, 1/path[len(path)-1].speed
	for range 40 {
		slowness := (steep + flat) / 2
		if reach, _ := trace(path, slowness); reach < distance {
			steep = slowness
		} else {
			flat = slowness
		}
	}
	_, delay := trace(path, steep)
	return delay + steep*distance
}

// trace follows a ray of a horizontal slowness (s/km) through some layers. It
// returns how far sideways the ray gets, and the vertical share of its time.
func trace(path []layer, slowness float64) (reach, delay float64) {
	for _, l := range path {
		vertical := math.Sqrt(1/(l.speed*l.speed) - slowness*slowness)
		reach += l.thickness * slowness / vertical
		delay += l.thickness * vertical
	}
	return reach, delay
}

// between returns the parts of the layers that lie between two depths.
func between(layers []layer, from, to float64) (parts []layer) {
	top := 0.0
	for _, l := range layers {
		if thickness := min(to, top+l.thickness) - max(from, top); thickness > 0 {
			parts = append(parts, layer{thickness, l.speed})
		}
		top += l.thickness
	}
	return parts
}
