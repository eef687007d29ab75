package exchange

import "github.com/ata/ata/policy"

// FullVolume is the loudest ring; the quietest is 1.
const FullVolume = 10

// volumeWire is a [Wire] that can say how loudly to ring.
type volumeWire interface {
	RingAtVolume(volume int, at int64)
}

// ringVolume is 0 where it is left to the telephone. A setting that quietens
// ordinary calls never quietens a callback.
func (l *Line) ringVolume(call policy.CallID) int {
	g := l.legs[call]
	switch {
	case g == nil || g.attendance.Volume == 0:
		return 0
	case !g.kind.Routine():
		return FullVolume
	}
	return g.attendance.Volume
}
