package motion

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

const kmhPerKnot = 1.852

// parseNMEA reads a line of NMEA 0183. It returns nil for a comment, for a
// sentence other than RMC and GGA, and when the receiver has no fix.
func parseNMEA(line string) (*reading, error) {
	if strings.HasPrefix(line, "#") || strings.HasPrefix(line, "!") {
		return nil, nil
	}
	fields, err := splitSentence(line)
	if err != nil || len(fields[0]) != 5 || fields[0][0] == 'P' { // PGRMC is a maker's own, and no RMC
		return nil, err
	}
	switch kind := fields[0][2:]; {
	case kind != "RMC" && kind != "GGA":
		return nil, nil
	case len(fields) < 10:
		return nil, fmt.Errorf("%s has too few fields", kind)
	case kind == "RMC":
		return parseRMC(fields)
	}
	return parseGGA(fields)
}

// splitSentence skips what a logger or a noisy wire put before the sentence.
func splitSentence(line string) ([]string, error) {
	start := strings.LastIndexByte(line, '$')
	if start < 0 {
		return nil, errors.New("it is not an NMEA sentence")
	}
	body, written, _ := strings.Cut(line[start+1:], "*")
	want, err := strconv.ParseUint(written[:min(2, len(written))], 16, 8)
	if err != nil {
		return nil, errors.New("it has no checksum")
	}
	var sum byte
	for i := range len(body) {
		sum ^= body[i]
	}
	if sum != byte(want) {
		return nil, errors.New("its checksum is wrong")
	}
	return strings.Split(body, ","), nil
}

func parseRMC(fields []string) (*reading, error) {
	invented := len(fields) > 12 && (fields[12] == "N" || fields[12] == "M" || fields[12] == "S")
	if fields[2] != "A" || invented {
		return nil, nil
	}
	r, err := parsePosition(fields[1], fields[3:7])
	if err != nil || fields[7] == "" {
		return r, err
	}
	knots, ok := parseUnsigned(fields[7])
	if r.speed, r.hasSpeed = knots*kmhPerKnot, true; !ok || r.speed > maxSpeed {
		return nil, errors.New("its speed is impossible")
	}
	return r, nil
}

func parseGGA(fields []string) (*reading, error) {
	// 0 is no fix, 7 one typed in and 8 a simulation.
	if quality, _ := strconv.Atoi(fields[6]); quality < 1 || quality == 7 || quality == 8 {
		return nil, nil
	}
	return parsePosition(fields[1], fields[2:6])
}

func parsePosition(clock string, fields []string) (*reading, error) {
	latitude, latitudeOK := parseAngle(fields[0], fields[1], "N", "S", 90)
	longitude, longitudeOK := parseAngle(fields[2], fields[3], "E", "W", 180)
	if !latitudeOK || !longitudeOK {
		return nil, errors.New("its position is impossible")
	}
	at, err := time.Parse("150405", clock)
	return &reading{latitude: latitude, longitude: longitude, clock: timeOfDay(at), hasClock: err == nil}, nil
}

// parseAngle reads degrees and minutes written as dddmm.mmm.
func parseAngle(text, side, positive, negative string, most float64) (float64, bool) {
	value, ok := parseUnsigned(text)
	minutes := math.Mod(value, 100)
	degrees := math.Floor(value/100) + minutes/60
	ok = ok && minutes < 60 && degrees <= most
	if side == negative {
		return -degrees, ok
	}
	return degrees, ok && side == positive
}

func parseUnsigned(text string) (float64, bool) {
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && value >= 0 && !math.IsInf(value, 0)
}
