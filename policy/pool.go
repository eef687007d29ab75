package policy

import (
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
	class seatClass
	state seatState
}

type seatClass uint8

const (
	ordinarySeat seatClass = iota
	callbackSeat           // never refused, so it may be one too many
	personSeat             // an emergency call that somebody dialled
	reportSeat
)

type seatState uint8

const (
	seated  seatState = iota
	queued            // an emergency call waiting for a channel
	evicted           // its call must end, or is being cleared
)

func (p *Pool) setLimits(by *Line, config Config) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.total, p.reserved, p.preempt = config.Channels, config.Reserved, !config.NoPreempt
	p.arrange(by)
}

// hasRoom reports whether an ordinary call would get a channel.
func (p *Pool) hasRoom() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.admitsOrdinary()
}

func (p *Pool) admitsOrdinary() bool {
	return len(p.seats) < p.total && p.count(func(s *seat) bool { return s.class == ordinarySeat }) < p.total-p.reserved
}

// take claims a channel. Only an ordinary call is ever refused one, with nil.
func (p *Pool) take(owner *Line, class seatClass) *seat {
	p.mu.Lock()
	defer p.mu.Unlock()
	if class == ordinarySeat && !p.admitsOrdinary() {
		return nil
	}
	s := &seat{pool: p, owner: owner, wake: owner.config.Wake, class: class}
	p.seats = append(p.seats, s)
	if class == personSeat || class == reportSeat {
		s.state = queued
		p.arrange(owner)
	}
	return s
}

// arrange seats the queued calls, people before reports, and evicts the newest
// ordinary call for each one that is left.
func (p *Pool) arrange(by *Line) {
	leaving := p.count(func(s *seat) bool { return s.state == evicted })
	for _, class := range []seatClass{personSeat, reportSeat} {
		for _, s := range p.seats {
			if s.class != class || s.state != queued {
				continue
			}
			inUse := p.count(func(s *seat) bool { return s.state != queued })
			callbacks := p.count(func(s *seat) bool { return s.class == callbackSeat })
			switch victim := p.newestOrdinary(); {
			case inUse < max(p.total, 1):
				s.move(seated, by)
			case leaving > 0:
				leaving--
			case victim != nil && p.preempt:
				victim.move(evicted, by)
			case inUse-callbacks < p.total: // nobody waits for a callback to end
				s.move(seated, by)
			}
		}
	}
}

func (p *Pool) newestOrdinary() *seat {
	for _, s := range slices.Backward(p.seats) {
		if s.class == ordinarySeat && s.state == seated {
			return s
		}
	}
	return nil
}

func (p *Pool) count(match func(*seat) bool) (n int) {
	for _, s := range p.seats {
		if match(s) {
			n++
		}
	}
	return n
}

// move changes a seat, and has its line look if that is not the one at work.
func (s *seat) move(state seatState, by *Line) {
	if s.state = state; s.owner != by && s.wake != nil {
		s.wake()
	}
}

// is reports a seat's state. A local call has no seat, and counts as seated.
func (s *seat) is(state seatState) bool {
	if s == nil {
		return state == seated
	}
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	return s.state == state
}

func (s *seat) evict() {
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	s.state = evicted
}

func (s *seat) release() {
	if s == nil {
		return
	}
	p := s.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	p.seats = slices.DeleteFunc(p.seats, func(other *seat) bool { return other == s })
	p.arrange(s.owner)
}
