package policy

import (
	"cmp"
	"slices"
	"sync"
)

// Pool is the ledger of the channels that some lines share. The zero value is
// ready, and takes its limits from the lines' [Config]. Unlike a [Line], it is
// safe for concurrent use.
type Pool struct {
	mu              sync.Mutex
	total, reserved int
	preempt         bool
	seats           []*seat // oldest first
}

// seat is a call's claim to a channel. The pool's lock guards its state.
type seat struct {
	pool  *Pool
	owner *Line
	wake  func()
	rank  Rank
	way   seatWay
	state seatState
	// extra is set if it was given although every channel was in use.
	extra bool
}

// seatWay is how a call comes by its channel.
type seatWay uint8

const (
	asking    seatWay = iota
	arrived           // the network has brought it, so it has one already
	insisting         // a person's call that the network refused as one too many
)

type seatState uint8

const (
	seated  seatState = iota
	queued            // waiting for a channel
	evicted           // its call must end, or is being cleared
)

func (p *Pool) setLimits(by *Line, config Config) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.total, p.reserved, p.preempt = config.Channels, config.Reserved, !config.NoPreempt
	p.arrange(by)
}

// hasRoom reports whether a call of some rank would get a channel at nobody's cost.
func (p *Pool) hasRoom(rank Rank) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.admits(rank)
}

func (p *Pool) admits(rank Rank) bool {
	return len(p.seats) < p.total && (rank.ForHelp() || p.count((*seat).ordinary) < p.total-p.reserved)
}

// take claims a channel. Only an ordinary call is ever refused one, with nil.
func (p *Pool) take(owner *Line, rank Rank, way seatWay) *seat {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !rank.ForHelp() && !p.admits(rank) {
		return nil
	}
	s := &seat{pool: p, owner: owner, wake: owner.config.Wake, rank: rank, way: way}
	p.seats = append(p.seats, s)
	if way != arrived {
		s.state = queued
		p.arrange(owner)
	}
	return s
}

// queue returns the waiting seats, highest rank first and then oldest first.
func (p *Pool) queue() (waiting []*seat) {
	for _, s := range p.seats {
		if s.state == queued {
			waiting = append(waiting, s)
		}
	}
	slices.SortStableFunc(waiting, func(a, b *seat) int { return cmp.Compare(a.rank, b.rank) })
	return waiting
}

// arrange seats the queued calls, and evicts one lower call for each that is left.
func (p *Pool) arrange(by *Line) {
	leaving := p.count(func(s *seat) bool { return s.state == evicted })
	for _, s := range p.queue() {
		switch victim := p.victimOf(s); {
		case !p.full():
			p.give(s, by)
		case leaving > 0:
			leaving--
		case victim != nil:
			victim.move(evicted, by)
		case p.letsExceed(s):
			p.give(s, by)
		}
	}
}

func (p *Pool) full() bool { return p.count((*seat).inUse) >= max(p.total, 1) }

func (p *Pool) give(s *seat, by *Line) {
	s.extra = p.full()
	s.move(seated, by)
}

// victimOf returns the newest call of the lowest rank that s may end.
func (p *Pool) victimOf(s *seat) (victim *seat) {
	for _, other := range p.seats {
		switch {
		case other.state != seated || !s.rank.Above(other.rank):
		case other.ordinary() && !p.preempt:
		case other.rank.Above(MainReportRank) && s.way != insisting: // it is, or may be, the centre
		case victim == nil || !other.rank.Above(victim.rank):
			victim = other
		}
	}
	return victim
}

// letsExceed reports whether a call that can end no other goes above the limit.
func (p *Pool) letsExceed(s *seat) bool {
	ordinary := p.count((*seat).ordinary)
	inUse := p.count((*seat).inUse)
	switch {
	case s.way == insisting:
		return ordinary == 0
	case s.rank == CentreRank:
		return true
	case s.rank.vital() && inUse-ordinary >= p.total:
		return true
	}
	// Nobody waits for a callback to end.
	return inUse-p.count(func(s *seat) bool { return s.way == arrived }) < p.total
}

func (p *Pool) count(match func(*seat) bool) (n int) {
	for _, s := range p.seats {
		if match(s) {
			n++
		}
	}
	return n
}

func (s *seat) ordinary() bool { return !s.rank.ForHelp() }

func (s *seat) inUse() bool { return s.state != queued }

// move changes a seat, and has its line look if that is not the one at work.
func (s *seat) move(state seatState, by *Line) {
	s.state = state
	if s.owner != by && s.wake != nil {
		s.wake()
	}
}

// is reports a seat's state. A local call has no seat, so it is never queued or evicted.
func (s *seat) is(state seatState) bool {
	if s == nil {
		return false
	}
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	return s.state == state
}

// crowdedOut reports whether the seat was one too many, beside a lower call.
func (s *seat) crowdedOut() bool {
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	return s.extra && s.pool.count(func(other *seat) bool { return other.inUse() && s.rank.Above(other.rank) }) > 0
}

func (s *seat) rerank(rank Rank) {
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	s.rank = rank
	s.pool.arrange(s.owner)
}

func (s *seat) evict() {
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	s.state = evicted
}

// release gives a channel back. One that was taken from a call goes to the
// first in the queue even above the limit, so that each ends one call at most.
func (s *seat) release() {
	if s == nil {
		return
	}
	p := s.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	p.seats = slices.DeleteFunc(p.seats, func(other *seat) bool { return other == s })
	if waiting := p.queue(); s.state == evicted && len(waiting) > 0 {
		p.give(waiting[0], s.owner)
	}
	p.arrange(s.owner)
}
