package report

import (
	"context"
	"slices"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/policy"
)

// Button is the name of the trigger that a person presses.
const Button = "button"

// Line is what a reporter needs of an [exchange.Line].
type Line interface {
	Deliver(exchange.Delivery) (exchange.DeliveryID, error)
	Withdraw(exchange.DeliveryID)
	CancelReport()
	ExpectCallback(policy.Expect)
	Publish(exchange.Event)
}

// LineConfig is a line and what its triggers do.
type LineConfig struct {
	// ID identifies the line through renames, and is the key of its record. If it
	// is empty, Name is.
	ID   string
	Name string
	// Aliases are former names that still reach it.
	Aliases   []string
	Line      Line
	Plans     map[string]Plan // by trigger
	Numbering policy.Numbering
}

// Plan is where one trigger's reports go.
type Plan struct {
	Destinations []Destination
	// InOrder starts a destination once the one before is done, has failed once or is slow.
	InOrder bool
	Silent  bool
	Trigger policy.Trigger
	// Hold is how long the trigger must be quiet before it can report again.
	Hold time.Duration
	// AgainAfter, if set, repeats the voice calls when no callback comes in that time.
	AgainAfter time.Duration
}

// Destination is reached by Send if that is set, and otherwise by Call.
type Destination struct {
	Name string
	Call exchange.Delivery
	// Voice marks a call that a person listens to.
	Voice bool
	Send  func(context.Context, Alert) error
}

// Alert is a report as a destination without a call gets it.
type Alert struct {
	Trigger, Detail string
	Time            time.Time
	// Unreached, if set, makes this the news that the named destination was given up.
	Unreached string
}

func (p Plan) destination(name string) *Destination {
	if i := slices.IndexFunc(p.Destinations, func(d Destination) bool { return d.Name == name }); i >= 0 {
		return &p.Destinations[i]
	}
	return nil
}

// main names the destination that matters most: the first voice call, or else the first.
func (p Plan) main() string {
	return p.Destinations[max(0, slices.IndexFunc(p.Destinations, func(d Destination) bool { return d.Voice }))].Name
}
