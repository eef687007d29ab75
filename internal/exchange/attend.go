package exchange

import (
	"time"

	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/ringcadence"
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
	// Volume (1 to 10) and AlertInfo say how the phones ring meanwhile.
	Volume    int
	AlertInfo string
	Script    Script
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

// RingsLast returns how long some rings of a region take, with the pause after
// the last. A ring of several strokes counts as one.
func RingsLast(region *ringcadence.Region, rings int) time.Duration {
	const shortestPause = media.SampleRate // between rings; strokes are closer
	var t int64
	for rings > 0 {
		on, until := region.Ring().At(t)
		if !on && until-t >= shortestPause {
			rings--
		}
		t = until
	}
	return time.Duration(t) * sampleTime
}
