// Package dialling knows how each region writes and dials telephone numbers.
package dialling

import "strings"

// Conventions are one region's ways with numbers.
type Conventions struct {
	CountryCode string
	// Trunk begins a number at home as a display shows it, and International
	// begins one abroad.
	Trunk, International string
	// Withhold and Present hide or show the caller's number for one call.
	Withhold, Present string
	Emergency         []string
}

var regions = map[string]Conventions{
	"jp": {"81", "0", "010", "184", "186", []string{"119", "110", "118"}},
	"us": {"1", "", "011", "*67", "*82", []string{"911", "112"}},
	"uk": {"44", "0", "00", "141", "1470", []string{"999", "112"}},
	"de": {"49", "0", "00", "*31#", "#31#", []string{"110", "112"}},
	"au": {"61", "0", "0011", "1831", "1832", []string{"000", "112", "106"}},
}

// Of returns the conventions of a region such as "jp", or none for an unknown
// one. Its list is shared, and must not be changed.
func Of(region string) Conventions { return regions[region] }

var (
	noHabit = []string{""}
	// North Americans dial 1 before long distance, and 9 for an outside line.
	habitsOf911 = []string{"", "1", "9", "91"}
)

// Habits lists what people dial before an emergency number from habit, starting with nothing.
func (c Conventions) Habits(number string) []string {
	if c.CountryCode == "1" && number == "911" {
		return habitsOf911
	}
	return noHabit
}

// Service returns the number of a sub-service of urn:service:sos, such as
// "police", or "" where one number serves them all.
func (c Conventions) Service(name string) string {
	switch {
	case c.CountryCode != "81" && c.CountryCode != "49":
		return ""
	case name == "police":
		return "110"
	case c.CountryCode == "49":
		return "112"
	case name == "marine":
		return "118"
	}
	return "119"
}

// shortCodeDigits is the length of numbers such as 119, which take no trunk prefix.
const shortCodeDigits = 3

// National rewrites a number that starts with + as it is dialled in the region.
func (c Conventions) National(number string) string {
	digits, ok := strings.CutPrefix(number, "+")
	if !ok || digits == "" {
		return number
	}
	switch home, ok := strings.CutPrefix(digits, c.CountryCode); {
	case !ok:
		return c.International + digits
	case len(home) == shortCodeDigits || strings.HasPrefix(home, c.Trunk):
		return home
	default:
		return c.Trunk + home
	}
}
