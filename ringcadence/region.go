// Package ringcadence generates and recognises the ring cadences and
// call-progress tones of a telephone line.
//
// Audio is 16-bit linear PCM at 8 kHz, and every time is a count of samples.
// What differs between countries is a row of the region table.
package ringcadence

import "sync"

const (
	sampleRate = 8000
	ms         = sampleRate / 1000
)

// Region holds one country's line signals. It is safe for concurrent use.
type Region struct {
	name     string
	callerID string
	ring     Cadence
	flash    flash
	plans    [toneCount]plan

	render sync.Once
	scores [toneCount]score
}

// flash bounds the break that recalls the exchange, in milliseconds.
type flash struct{ shortest, usual, longest int64 }

// Lookup finds a region by its lower-case name, such as "jp".
func Lookup(name string) (*Region, bool) {
	for _, r := range regions {
		if r.name == name {
			return r, true
		}
	}
	return nil, false
}

// Names lists what Lookup knows.
func Names() []string {
	names := make([]string, len(regions))
	for i, r := range regions {
		names[i] = r.name
	}
	return names
}

// Name returns the code that Lookup takes.
func (r *Region) Name() string { return r.name }

// CallerID names the region's caller-ID standard as package fsk does.
func (r *Region) CallerID() string { return r.callerID }

// Ring returns the cadence that sounds the bell, which Japan calls IR.
func (r *Region) Ring() Cadence { return r.ring }

// CAR returns the short cadence that asks a Number Display telephone to answer
// silently and take the number. It is the same wherever that standard is used.
func (r *Region) CAR() Cadence { return car }

// NamedRing finds one of the cadences that [RingNames] lists.
func (r *Region) NamedRing(name string) (Cadence, bool) {
	if name == standardRing {
		return r.ring, true
	}
	for _, ring := range distinctiveRings {
		if ring.name == name {
			return ring.cadence, true
		}
	}
	return Cadence{}, false
}

// RingNames lists the built-in rings. The first is the region's own.
func RingNames() []string {
	names := []string{standardRing}
	for _, ring := range distinctiveRings {
		names = append(names, ring.name)
	}
	return names
}

// ShortestFlash returns the shortest break of the loop, in samples, that may be
// a flash. In some regions that is no longer than a dial pulse.
func (r *Region) ShortestFlash() int64 { return r.flash.shortest * ms }

// Flash returns how long a telephone's flash key breaks the loop, in samples.
func (r *Region) Flash() int64 { return r.flash.usual * ms }

// LongestFlash returns the longest break of the loop, in samples, that is not
// yet a hang-up.
func (r *Region) LongestFlash() int64 { return r.flash.longest * ms }
