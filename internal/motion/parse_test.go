package motion

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/testenv"
)

func sentence(body string) string {
	var sum byte
	for _, b := range []byte(body) {
		sum ^= b
	}
	return fmt.Sprintf("$%s*%02X", body, sum)
}

// rmc is a fix at 35.675 N, 139.75 E, some seconds after 23:59:50.
func rmc(second int, kmh float64) string {
	at := time.Date(2026, 12, 1, 23, 59, 50+second, 0, time.UTC)
	return sentence(fmt.Sprintf("GNRMC,%s,A,3540.5000,N,13945.0000,E,%.3f,90.0,%s,,,A", at.Format("150405.00"), kmh/1.852, at.Format("020106")))
}

func TestNMEA(t *testing.T) {
	for line, want := range map[string]string{
		rmc(0, 50):                   "35.675 139.750 50.0 true",
		"12:00 \xb5" + rmc(0, 0):     "35.675 139.750 0.0 true",
		strings.ToLower(rmc(0, 50)):  "its checksum is wrong",
		rmc(0, 50)[:40]:              "it has no checksum",
		rmc(0, 5000):                 "its speed is impossible",
		rmc(0, math.NaN()):           "its speed is impossible",
		"hello":                      "it is not an NMEA sentence",
		sentence("GPRMC,120000,A"):   "RMC has too few fields",
		sentence("PGRMC,A,218.8,10"): "no fix",

		sentence("GPGGA,120000,3330.0,S,07045.0,W,1,08,1.0,5,M,,M,,"): "-33.500 -70.750 0.0 false",
		sentence("GPGGA,120000,3330.0,S,07045.0,W,0,08,1.0,5,M,,M,,"): "no fix",
		sentence("GPRMC,120000,A,3330.0,S,07045.0,W,,,011226,,"):      "-33.500 -70.750 0.0 false",
		sentence("GPRMC,120000,V,3330.0,S,07045.0,W,90,,011226,,"):    "no fix",
		sentence("GPRMC,120000,A,3330.0,S,07045.0,W,90,,011226,,,S"):  "no fix",
		sentence("GPRMC,120000,A,3370.0,S,07045.0,W,90,,011226,,"):    "its position is impossible",
		sentence("GPRMC,120000,A,3330.0,,07045.0,W,90,,011226,,"):     "its position is impossible",
	} {
		got := "no fix"
		if r, err := parseNMEA(line); err != nil {
			got = err.Error()
		} else if r != nil {
			got = fmt.Sprintf("%.3f %.3f %.1f %t", r.latitude, r.longitude, r.speed, r.hasSpeed)
		}
		if got != want {
			t.Errorf("%q: %s, want %s", line, got, want)
		}
	}
}

func sampleLines(t *testing.T, name string) (lines []string) {
	t.Helper()
	file, err := os.Open(testenv.Sample(t, "gps/"+name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if err := eachLine(file, func(line string) { lines = append(lines, line) }); err != nil {
		t.Fatal(err)
	}
	return lines
}

func TestNMEAAgreesWithGPSDsDecoding(t *testing.T) {
	theirs, compared := map[time.Duration]*reading{}, 0
	for _, line := range sampleLines(t, "bt451.gpsd.jsonl") {
		if r, _ := parseGPSD(line); r != nil && r.hasSpeed {
			theirs[r.clock] = r
		}
	}
	for _, line := range sampleLines(t, "bt451.nmea") {
		if r, _ := parseNMEA(line); r != nil && r.hasSpeed && theirs[r.clock] != nil {
			compared++
			if g := theirs[r.clock]; math.Hypot(g.latitude-r.latitude, g.longitude-r.longitude) > 1e-7 || math.Abs(g.speed-r.speed) > 0.02 {
				t.Errorf("%s is %+v, but gpsd has %+v", line, r, g)
			}
		}
	}
	if compared < 5 {
		t.Errorf("only %d fixes were compared", compared)
	}
}

func FuzzParsers(f *testing.F) {
	f.Add(strings.Split(rmc(0, 50)[1:], "*")[0])
	f.Add(`{"class":"TPV","mode":3,"lat":1,"lon":2,"speed":3}`)
	f.Add("-71.5")
	f.Fuzz(func(t *testing.T, text string) {
		fromNMEA, _ := parseNMEA(sentence(text))
		fromGPSD, _ := parseGPSD(text)
		for _, r := range []*reading{fromNMEA, fromGPSD} {
			if r == nil {
				continue
			}
			if possible := math.Abs(r.latitude) <= 90 && math.Abs(r.longitude) <= 180 && r.speed >= 0 && r.speed <= maxSpeed; !possible {
				t.Errorf("accepted %+v", r)
			}
		}
		if amplitude, err := parseLevel(text); err == nil && (amplitude <= 0 || math.IsNaN(amplitude-amplitude)) {
			t.Errorf("accepted an amplitude of %v", amplitude)
		}
	})
}
