// Package notify tells people and programs of a report, by mail and by webhook.
// Each Send is one attempt: retrying is the caller's business.
package notify

import (
	"fmt"
	"strings"
	"time"
	"unicode"
)

// sendTimeout bounds one attempt, whatever the server does.
const sendTimeout = 20 * time.Second

// Notice is what a destination is told.
type Notice struct {
	ID       string // the same in every attempt at one report; may be empty
	Line     string
	Number   string // the line's own
	Trigger  string // the button, or a sensor's name
	Text     string
	Time     time.Time
	Position *Position // nil if unknown
	Address  string
	Drill    bool
	Failure  bool // the report could not be delivered somewhere else
}

// Position is a place in degrees of WGS 84.
type Position struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

func (p Position) mapLink() string {
	return fmt.Sprintf("https://www.openstreetmap.org/?mlat=%.6[1]f&mlon=%.6[2]f#map=17/%.6[1]f/%.6[2]f", p.Latitude, p.Longitude)
}

func (n Notice) headline() string {
	kind := "Emergency report"
	if n.Failure {
		kind = "Emergency report NOT DELIVERED"
	}
	if n.Drill {
		kind = "[DRILL] " + kind
	}
	return oneLine(fmt.Sprintf("%s: %s on %s", kind, n.Trigger, n.Line))
}

func (n Notice) body() string {
	var b strings.Builder
	b.WriteString(n.headline() + "\n\n")
	if n.Text != "" {
		b.WriteString(n.Text + "\n\n")
	}
	field := func(name, value string) {
		if value != "" {
			fmt.Fprintf(&b, "%s: %s\n", name, oneLine(value))
		}
	}
	field("Time", n.Time.Format("2006-01-02 15:04:05 -07:00"))
	field("Telephone", n.Number)
	field("Address", n.Address)
	if p := n.Position; p != nil {
		field("Position", fmt.Sprintf("%.6f, %.6f", p.Latitude, p.Longitude))
		field("Map", p.mapLink())
	}
	field("Report", n.ID)
	return b.String()
}

func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ")
}
