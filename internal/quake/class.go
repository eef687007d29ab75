package quake

import (
	"encoding/json"
	"fmt"
	"strings"
)

// Class is a step of the JMA seismic intensity scale. Classes are ordered, and
// the zero value is "unknown", which is not intensity 0.
type Class int

// The ten classes.
const (
	ClassUnknown Class = iota
	Class0
	Class1
	Class2
	Class3
	Class4
	Class5Lower
	Class5Upper
	Class6Lower
	Class6Upper
	Class7
)

// ClassOf returns the class of an instrumental intensity.
func ClassOf(intensity float64) Class {
	class := Class0
	for _, lowerBound := range [...]float64{0.5, 1.5, 2.5, 3.5, 4.5, 5, 5.5, 6, 6.5} {
		if intensity >= lowerBound {
			class++
		}
	}
	return class
}

// ParseClass reads a class written as 4, 5- or 5弱, in characters of either width.
func ParseClass(text string) (Class, error) {
	folded := fold(text)
	for class := Class0; class <= Class7; class++ {
		if folded == class.String() || folded == class.Japanese() {
			return class, nil
		}
	}
	return ClassUnknown, fmt.Errorf("%.20q is no intensity: write 0, 1, 2, 3, 4, 5-, 5+, 6-, 6+ or 7", text)
}

// classOrUnknown is for messages, where one odd word must not cost the warning.
func classOrUnknown(text string) Class {
	class, _ := ParseClass(text)
	return class
}

// String returns the class as JMA XML writes it, such as "5-".
func (c Class) String() string {
	if c < Class0 || c > Class7 {
		return "unknown"
	}
	return [...]string{"0", "1", "2", "3", "4", "5-", "5+", "6-", "6+", "7"}[c-Class0]
}

// Japanese returns the class as it is shown in Japan, such as "5弱".
func (c Class) Japanese() string { return c.spell("弱", "強", "不明") }

// English returns the class as it is said, such as "5 lower".
func (c Class) English() string { return c.spell(" lower", " upper", "unknown") }

func (c Class) spell(lower, upper, unknown string) string {
	text := strings.Replace(c.String(), "-", lower, 1)
	text = strings.Replace(text, "+", upper, 1)
	return strings.Replace(text, "unknown", unknown, 1)
}

// MarshalJSON writes a string, or null for ClassUnknown.
func (c Class) MarshalJSON() ([]byte, error) {
	if c == ClassUnknown {
		return []byte("null"), nil
	}
	return json.Marshal(c.String())
}

// UnmarshalText is ParseClass.
func (c *Class) UnmarshalText(text []byte) (err error) {
	*c, err = ParseClass(string(text))
	return err
}

// Range is a forecast intensity.
type Range struct {
	From Class `json:"from"`
	To   Class `json:"to"` // unknown means "From or more"
}

// Highest returns the highest class that the forecast names.
func (r Range) Highest() Class { return max(r.From, r.To) }

// OrMore reports whether the forecast has no upper end.
func (r Range) OrMore() bool { return r.From != ClassUnknown && r.To == ClassUnknown }

func (r Range) String() string {
	switch {
	case r.OrMore():
		return r.From.English() + " or more"
	case r.From == ClassUnknown || r.From >= r.To:
		return r.Highest().English()
	}
	return r.From.English() + " to " + r.To.English()
}
