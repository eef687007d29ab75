package exchange

import (
	"time"

	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// Attendant decides whether to take a call that no person answers. It runs on
// the line's goroutine, so it must neither block nor call the line.
type Attendant func(caller sip.Identity) (Attendance, bool)

// Attendance is an attendant's offer.
type Attendance struct {
	After time.Duration
	// Discreet also answers, at once, the calls of a silent window.
	Discreet bool
	Script   Script
}

// findAttendant notes the first offer for an incoming call.
func (g *leg) findAttendant() *policy.Attendant {
	for _, attendant := range g.line.config.Attendants {
		if offer, ok := attendant(g.far); ok {
			g.attendance = offer
			return &policy.Attendant{After: offer.After, Discreet: offer.Discreet}
		}
	}
	return nil
}
