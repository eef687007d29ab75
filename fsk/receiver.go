package fsk

import (
	"math"
	"slices"
)

const (
	// A carrier is carrierWindows windows in a row in which the mark tone has
	// carrierShare of the energy and reaches quietestPeak.
	carrierWindow  = 40
	carrierWindows = 3
	carrierShare   = 0.25
	quietestPeak   = 40 // -55 dBm0

	startThreshold = 0.15 // of demodulator.startScore
	startSearch    = 6    // samples from passing the threshold to the peak

	// A longer pause inside a frame is the lead-in of another.
	maxPause       = 20 * sampleRate / bitRate
	maxFalseStarts = 3
	// lookahead covers the search for a start bit and the slowest character.
	lookahead = startSearch + 76
)

// receiver finds one standard's frames: it waits for a carrier, then for each
// start bit, and collects characters until the frame is complete or broken.
type receiver struct {
	demodulator
	standard *standard

	cursor int64 // everything before it has been examined
	run    int   // carrier windows in a row; with enough, the fields below apply

	start       int64 // of the carrier
	checked     int64 // where the carrier was last known to be present
	lastEnd     int64 // of the latest character
	line        path  // the marks before the cursor
	falseStarts int
	wire        []byte
	evidence    evidence // for wire, unless it has a CRC
}

func newReceiver(s *standard) *receiver {
	r := &receiver{standard: s, wire: make([]byte, 0, maxFrame), evidence: make(evidence, 0, maxFrame)}
	r.tune(s.modem)
	return r
}

// hear takes up to one chunk of samples, and appends what they complete.
func (r *receiver) hear(samples []int16, found []Decoded) []Decoded {
	if r.run == 0 && silent(samples) {
		r.skip(len(samples))
		r.cursor = r.end
		return found
	}
	r.write(samples)
	for {
		switch locked := r.run >= carrierWindows; {
		case !locked && r.cursor+carrierWindow <= r.end:
			r.seekCarrier()
		case locked && r.cursor+lookahead <= r.end:
			if r.seekStart() && r.readCharacter() {
				found = r.finish(found)
			}
		default:
			return found
		}
	}
}

// silent reports whether samples are certain to hold no carrier.
func silent(samples []int16) bool {
	for _, sample := range samples {
		if uint16(sample+quietestPeak/2) > quietestPeak {
			return false
		}
	}
	return len(samples) >= carrierWindow
}

func (r *receiver) carrierBefore(position int64) bool {
	from := position - carrierWindow
	toneEnergy := power(r.sum(mark, from, position)) * 2 / carrierWindow
	return toneEnergy > carrierShare*r.energy(from, position) &&
		toneEnergy > quietestPeak*quietestPeak*carrierWindow/2
}

// inTune reports whether the tone in the last two windows is within 50 Hz of
// the mark. The other modem's mark, 100 Hz away, turns half a cycle a window.
func (r *receiver) inTune() bool {
	middle := r.cursor - carrierWindow
	before, after := r.sum(mark, middle-carrierWindow, middle), r.sum(mark, middle, r.cursor)
	return real(before)*real(after)+imag(before)*imag(after) > 0
}

func (r *receiver) seekCarrier() {
	r.cursor += carrierWindow
	if !r.carrierBefore(r.cursor) {
		r.run = 0
		return
	}
	if r.run > 0 && !r.inTune() {
		r.run = 0
	}
	if r.run++; r.run == carrierWindows {
		r.start = r.cursor - carrierWindows*carrierWindow
		r.checked, r.falseStarts, r.wire = r.cursor, 0, r.wire[:0]
		r.line = path{clock: newClock(float64(r.cursor)), reference: r.sum(mark, r.cursor-3*bitWindow, r.cursor)}
	}
}

// seekStart moves the cursor on a little, or reports that it is at a start bit.
func (r *receiver) seekStart() bool {
	if r.cursor >= r.checked+carrierWindow {
		r.checked = r.cursor
		if !r.carrierBefore(r.cursor) || len(r.wire) > 0 && r.cursor > r.lastEnd+maxPause {
			r.run = 0
			return false
		}
	}
	if float64(r.cursor) > r.line.now+r.line.period {
		r.idle(&r.line)
	}
	if !r.mayStart(r.cursor) {
		r.cursor += 2
		return false
	}
	if r.startScore(&r.line, r.cursor) < startThreshold {
		r.cursor++
		return false
	}
	r.cursor = r.bestStart(&r.line, r.cursor-1, r.cursor+startSearch)
	return true
}

// readCharacter reads the character at the cursor, and reports whether it
// completes a frame.
func (r *receiver) readCharacter() bool {
	p, edge := r.line, float64(r.cursor)
	p.reference += r.total(mark, edge) - r.total(mark, p.now)
	p.restart(edge)
	if len(r.wire) == 0 {
		p.period = r.likeliestPeriod(&p)
	}
	character := r.character(&p)
	if !r.standard.crc {
		r.evidence = append(r.evidence[:len(r.wire)], r.assess(&p, edge))
	}
	r.wire = append(r.wire, character)
	state := r.standard.progress(r.wire)
	if state == frameBroken || !p.plausible() || len(r.wire) == maxFrame {
		r.abandon()
		return false
	}
	r.line, r.lastEnd = p, int64(math.Round(p.now))
	r.cursor = int64(p.now - p.period/3) // the next start bit may be early
	r.checked = r.cursor
	return state == frameComplete
}

// abandon gives up the frame. If it had not begun, the start bit may have been
// a click in the lead-in, with the true one close behind.
func (r *receiver) abandon() {
	if r.falseStarts++; len(r.wire) > 1 || r.falseStarts > maxFalseStarts {
		r.run = 0
	}
	r.wire = r.wire[:0]
	r.cursor += bitWindow / 2
}

func (r *receiver) finish(found []Decoded) []Decoded {
	r.run = 0
	if !r.standard.crc && !r.evidence.convincing() {
		return found
	}
	m, err := r.standard.parse(r.wire)
	if err != nil {
		return found
	}
	return append(found, Decoded{Message: m, Start: r.start, End: r.lastEnd, Bytes: slices.Clone(r.wire)})
}
