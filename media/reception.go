package media

import (
	"time"

	"github.com/pion/rtcp"
)

// reception measures one source as RFC 3550 (appendices A.3 and A.8) asks.
type reception struct {
	ssrc           uint32
	first, highest uint32 // sequence numbers, extended by their cycles
	packets        uint32

	expectedBefore, packetsBefore uint32 // at the last report

	jitter    time.Duration
	arrived   time.Time // of the last packet of audio
	timestamp uint32

	senderReport   uint32 // the middle of its NTP time
	senderReportAt time.Time
}

func (r *reception) count(ssrc uint32, sequence uint16) {
	ahead := int16(sequence - uint16(r.highest))
	if r.packets == 0 || ssrc != r.ssrc || ahead > maxDropout || ahead < -maxMisorder {
		*r = reception{ssrc: ssrc, first: uint32(sequence), highest: uint32(sequence), jitter: r.jitter}
	} else if ahead > 0 {
		r.highest += uint32(ahead)
	}
	r.packets++
}

// maxMisorder is the furthest behind that a packet of the same numbering can be.
const maxMisorder = 100

// clock updates the jitter. A step of over a second is a new timestamp base.
func (r *reception) clock(timestamp uint32, now time.Time) {
	if !r.arrived.IsZero() {
		step := (now.Sub(r.arrived) - time.Duration(int32(timestamp-r.timestamp))*sampleTime).Abs()
		if step < time.Second {
			r.jitter += (step - r.jitter) / 16
		}
	}
	r.arrived, r.timestamp = now, timestamp
}

// blocks returns a report on the source, if it has been heard since the last.
func (r *reception) blocks(now time.Time) []rtcp.ReceptionReport {
	if r.packets == r.packetsBefore {
		return nil
	}
	expected := r.highest - r.first + 1
	block := rtcp.ReceptionReport{
		SSRC:               r.ssrc,
		TotalLost:          min(expected-min(expected, r.packets), 1<<23-1),
		LastSequenceNumber: r.highest,
		Jitter:             uint32(r.jitter / sampleTime),
	}
	if due, came := expected-r.expectedBefore, r.packets-r.packetsBefore; due > came {
		block.FractionLost = uint8((due - came) << 8 / due)
	}
	if !r.senderReportAt.IsZero() {
		block.LastSenderReport = r.senderReport
		block.Delay = uint32(now.Sub(r.senderReportAt).Seconds() * (1 << 16))
	}
	r.expectedBefore, r.packetsBefore = expected, r.packets
	return []rtcp.ReceptionReport{block}
}
