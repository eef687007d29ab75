package quake

import (
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const (
	maxSerial = 99999
	maxLabel  = 100 // characters
)

// Words of the agency's that more than one format carries.
const (
	statusReal    = "通常"
	statusDrill   = "訓練"
	statusTest    = "試験"
	assumedSource = "仮定震源要素"
)

// japanTime has no summer time, and needs no zone database.
func japanTime() *time.Location { return time.FixedZone("JST", 9*60*60) }

// fold makes text comparable whatever the width of its characters and its spacing.
func fold(text string) string { return strings.Join(strings.Fields(norm.NFKC.String(text)), "") }

// label makes a name from outside fit for a terminal or a telephone's display.
func label(text string) string {
	runes := []rune(strings.TrimSpace(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return -1
		}
		return r
	}, text)))
	return string(runes[:min(len(runes), maxLabel)])
}

// parseNumber returns nil for anything that is not a number.
func parseNumber(text string) *float64 {
	number, err := strconv.ParseFloat(fold(text), 64)
	if err != nil {
		return nil
	}
	return &number
}

func parseSerial(text string) (serial int, ok bool) {
	number := within(parseNumber(text), 0, maxSerial)
	if number == nil || *number != float64(int(*number)) {
		return 0, false
	}
	return int(*number), true
}

// parseTime returns a time in Japan's zone, which is also that of a time
// written without one, or else the zero time.
func parseTime(text string) time.Time {
	text = strings.Replace(strings.ReplaceAll(strings.TrimSpace(text), "/", "-"), " ", "T", 1)
	for _, layout := range [...]string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05"} {
		// The years keep out placeholders such as 0001 and 1970.
		if t, err := time.ParseInLocation(layout, text, japanTime()); err == nil && t.Year() > 1970 && t.Year() < 9000 {
			return t.In(japanTime())
		}
	}
	return time.Time{}
}
