package media

import (
	"sync/atomic"
	"time"
)

const (
	// Packets wait for one that they overtook for minHold, and only while they
	// are fewer than holdSlots ahead of it. Each packet that proves to have been
	// late, not lost, lengthens the wait, up to maxHold.
	minHold   = 50 * time.Millisecond
	maxHold   = 110 * time.Millisecond
	holdSlots = 8
	// A jump forward beyond maxDropout (RFC 3550), or a run of maxStale packets
	// from the past, means that the sender has renumbered.
	maxDropout = 3000
	maxStale   = 8
)

// reorder delivers packets in sequence, once each. One that is in order is
// neither delayed nor copied.
type reorder struct {
	deliver func(p packet, afterLoss bool)

	next      uint16
	afterLoss bool
	stale     int
	missed    uint64        // a bit for each packet before next, set if it was given up
	patience  time.Duration // beyond minHold
	held      int
	slots     [holdSlots]slot // by sequence number

	reordered, lost, discarded atomic.Uint64
}

type slot struct {
	packet
	arrived time.Time // zero if the slot is free
}

func (r *reorder) add(p packet) {
	ahead := int16(p.sequence - r.next)
	if ahead < 0 {
		if r.stale++; r.stale < maxStale {
			r.discard(p)
			return
		}
	}
	r.stale = 0
	if ahead < 0 || ahead > maxDropout {
		r.restart(p.sequence)
	}
	for p.sequence-r.next >= holdSlots && r.held > 0 {
		r.giveUp()
	}
	if p.sequence-r.next >= holdSlots {
		r.skip(p.sequence - r.next)
	}
	if p.sequence != r.next {
		r.hold(p)
		return
	}
	if r.held > 0 {
		r.reordered.Add(1)
	}
	r.pass(p)
	r.release()
}

func (r *reorder) discard(p packet) {
	r.discarded.Add(1)
	if r.missed>>(r.next-1-p.sequence)&1 != 0 {
		r.patience = min(r.patience+FrameTime, maxHold-minHold)
	}
}

// restart delivers what is held and expects a new numbering.
func (r *reorder) restart(sequence uint16) {
	for r.held > 0 {
		r.giveUp()
	}
	r.next, r.afterLoss, r.missed = sequence, false, 0
}

// deadline returns when giveUp is due, or zero if nothing is held.
func (r *reorder) deadline() (earliest time.Time) {
	if r.held == 0 {
		return earliest
	}
	for i := range r.slots {
		if t := r.slots[i].arrived; !t.IsZero() && (earliest.IsZero() || t.Before(earliest)) {
			earliest = t
		}
	}
	return earliest.Add(minHold + r.patience)
}

// giveUp stops waiting for the first gap.
func (r *reorder) giveUp() {
	for r.held > 0 && r.slot(r.next).arrived.IsZero() {
		r.skip(1)
	}
	r.release()
}

func (r *reorder) slot(sequence uint16) *slot { return &r.slots[sequence%holdSlots] }

func (r *reorder) hold(p packet) {
	s := r.slot(p.sequence)
	if !s.arrived.IsZero() {
		r.discarded.Add(1)
		return
	}
	p.payload = append(s.payload[:0], p.payload...)
	*s = slot{p, time.Now()}
	r.held++
}

func (r *reorder) release() {
	for s := r.slot(r.next); !s.arrived.IsZero(); s = r.slot(r.next) {
		s.arrived = time.Time{}
		r.held--
		r.pass(s.packet)
	}
}

func (r *reorder) pass(p packet) {
	r.deliver(p, r.afterLoss)
	r.next, r.afterLoss, r.missed = r.next+1, false, r.missed<<1
}

func (r *reorder) skip(packets uint16) {
	r.lost.Add(uint64(packets))
	r.next, r.afterLoss, r.missed = r.next+packets, true, (r.missed+1)<<packets-1
}
