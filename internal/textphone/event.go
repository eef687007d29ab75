package textphone

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
)

// Event is something that the telephone did or noticed.
type Event struct {
	At     float64 `json:"at"` // seconds since it was plugged in
	Kind   string  `json:"event"`
	Value  string  `json:"value,omitempty"`
	Reason string  `json:"reason,omitempty"`
	Caller
}

// Caller is what the display shows.
type Caller struct {
	Standard string `json:"standard,omitempty"`
	Number   string `json:"number,omitempty"`
	Name     string `json:"name,omitempty"`
	Absent   string `json:"absent,omitempty"`
	Waiting  bool   `json:"waiting,omitempty"`
}

func (c Caller) String() string {
	words := cmp.Or(c.Number, "no number ("+cmp.Or(c.Absent, "none sent")+")")
	if c.Name != "" {
		words += " " + c.Name
	}
	if c.Waiting {
		words += ", waiting"
	}
	return printable(words)
}

// String returns the event as a line for people.
func (e Event) String() string {
	words := e.Value
	switch {
	case e.Kind == "caller":
		words = e.Caller.String()
	case e.Reason != "":
		words += ": " + e.Reason
	}
	return printable(strings.TrimRight(fmt.Sprintf("%7.2f  %-8s  %s", e.At, e.Kind, words), " "))
}

// printable keeps text from the line from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}
