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
	name         string
	ring, car    Cadence
	longestFlash int64
	plans        [toneCount]plan

	render sync.Once
	scores [toneCount]score
}

// Japan's ordinances fix the frequencies and the cadences of ringing and
// ringback. The depth of modulation, the howler, the flash limit and all
// levels but the dial tone's are unconfirmed.
var regions = []*Region{{
	name:         "jp",
	ring:         cadence(1000, 2000),
	car:          cadence(500, 500),
	longestFlash: 1200 * ms,
	plans: [toneCount]plan{
		Dial:       {loop: []step{{1000, sine(400, -19)}}},
		Ringback:   {loop: []step{{1000, sine(400, -19).modulated(16, 0.85)}, pause(2000)}},
		Busy:       {loop: []step{{500, sine(400, -19)}, pause(500)}},
		Congestion: {loop: []step{{500, sine(400, -19)}, pause(500)}},
		CallWaiting: {
			intro: []step{{500, sine(400, -19).modulated(16, 0.85)}, pause(2000)},
			loop:  []step{{50, sine(400, -19)}, pause(450), {50, sine(400, -19)}, pause(3450)},
		},
		Waiting: {loop: []step{{100, sine(400, -28)}, pause(4900)}},
		Howler: {
			intro: []step{{3000, sine(400, -19)}, {3000, sine(400, -14)}, {3000, sine(400, -9)}},
			loop:  []step{{1000, sine(400, -4)}},
		},
	},
}}

// Lookup finds a region by its lower-case country code, such as "jp".
func Lookup(name string) (*Region, bool) {
	for _, r := range regions {
		if r.name == name {
			return r, true
		}
	}
	return nil, false
}

// Name returns the code that Lookup takes.
func (r *Region) Name() string { return r.name }

// Ring returns the cadence that sounds the bell, which Japan calls IR.
func (r *Region) Ring() Cadence { return r.ring }

// CAR returns the short cadence that asks a caller-ID telephone to answer
// silently and take the number.
func (r *Region) CAR() Cadence { return r.car }

// LongestFlash returns the longest break of the loop, in samples, that is not
// yet a hang-up.
func (r *Region) LongestFlash() int64 { return r.longestFlash }
