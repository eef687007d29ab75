package simulation

import (
	"slices"
	"time"
)

// dialTime is "at once" on a calm network. It allows for the 2 s in which a longer number may follow.
const dialTime = 4 * time.Second

// checkDial: a person who puts a phone down, lifts it and dials 119 is heard by the centre.
func (w *world) checkDial() {
	phones := filter(w.lobby.phones, func(p telephone) bool { return p.onHook() || p.offHook() })
	p := pick(w, phones...)
	w.note("%v hangs up, to call for help", p)
	p.hangUp()
	defer w.calm()()
	w.Run(signalTime / 2) // for what the bad weather has left on its way
	w.centre.cooperate(fireBrigade, police)
	crowded, began := len(w.centre.live()) > 0, time.Now()
	if p == telephone(w.red) && w.hotlineIsReady() {
		w.note("red is lifted, and its hotline should dial")
		w.red.lift()
		w.tally[hotlineDialled]++
	} else {
		w.note("%v dials %s", p, fireBrigade)
		p.dial(fireBrigade)
	}
	heardBy := func(match func(*farCall) bool) bool {
		return slices.ContainsFunc(w.centre.calls, func(c *farCall) bool { return match(c) && c.heardAt[p.state().handset].After(began) })
	}
	switch {
	case w.RunUntil(dialTime, func() bool { return heardBy(func(c *farCall) bool { return isEmergency(c.number) }) }):
		w.tally[map[bool]feature{false: dialled, true: dialledAmongCalls}[crowded]]++
	case p != telephone(w.desk) && w.inOutsideCall(heardBy):
		// Lifting has answered it, and keys there may be a PIN.
	default:
		w.fail("dial", "the centre does not hear %v", p)
	}
}

func (w *world) inOutsideCall(heardBy func(func(*farCall) bool) bool) bool {
	outside := func(c *farCall) bool { return c.number == shop || (c.Placed && !w.isKnown(c)) }
	return heardBy(outside) || slices.ContainsFunc(w.centre.live(), func(c *farCall) bool { return c.held && outside(c) })
}

func (w *world) hotlineIsReady() bool {
	rested := !within(time.Minute+quietTime, w.centre.calledAt[fireBrigade]) && !slices.ContainsFunc(w.centre.calls, func(c *farCall) bool { return c.number == fireBrigade })
	return w.hotline == fireBrigade && rested && len(w.centre.live()) == 0 && !within(quietTime, w.red.rangAt)
}

// checkCalled: an emergency number is called only for a person who asked, or a trigger that names it.
func (w *world) checkCalled(c *farCall) {
	if !isEmergency(c.number) {
		return
	}
	for _, l := range w.lines {
		if c.line != l && c.line != w.office {
			continue
		}
		for _, p := range l.phones {
			wanted := c.number == fireBrigade || (p == telephone(w.red) && c.number == w.hotline)
			if s := p.state(); wanted && (s.asking || within(quietTime, s.askedAt)) {
				return
			}
		}
		named := slices.ContainsFunc(l.destinations, func(d destination) bool { return slices.Contains(d.numbers, c.number) })
		if named && l.reportingSince(time.Now().Add(-signalTime)) {
			return
		}
	}
	w.fail("no-false-call", "%v: nobody dialled it, and no report in hand names it", c)
}
