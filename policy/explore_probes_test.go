package policy

import (
	"slices"
	"strings"
	"time"
)

// A probe asks what would happen next, in a copy of a world. Turn varies its
// details from one state to the next.

// A flash that comes soon after a phone was connected unasked may have been meant for what went before.
const settled = "wait 8s"

// probe returns the run of the first probe that breaks a promise, or nil.
func (e *explorer) probe(w *world, turn int) *run {
	for where, s := range w.sides {
		for _, p := range s.phones {
			if !p.plugged || p.quiet {
				continue
			}
			if r := e.fork(w, &e.probes); !r.dialForHelp(where, p.name, turn) {
				return r
			}
		}
	}
	if r := e.fork(w, &e.probes); !r.callBack(turn) {
		return r
	}
	if r := e.fork(w, &e.probes); !r.windDown(e.woundDown) {
		return r
	}
	return nil
}

// dialForHelp has a person call an emergency number from a phone, and reports whether dial held.
func (r *run) dialForHelp(where int, name string, turn int) bool {
	o := &r.sides[where].observer
	p := o.phone(name)
	do := func(text string) { r.make(move{text: text, side: where, phone: name}) }
	withCentre := func() bool {
		return o.anyCall(func(c *seenCall) bool {
			return (c.emergency || c.centre) && o.hears(p, c) && c.queuedAt.IsZero() && p.lifted && !p.onHold() && (!p.served.Muted || !c.answered)
		})
	}
	inHand := func() bool { c := o.call(p.served.Call); return withCentre() || (c != nil && c.vital() && p.lifted) }
	if inHand() {
		return true
	}
	patience := longestClearing
	switch {
	case o.hotlineIsLive(p):
		do("lift P")
	case p.isSIP():
		if p.served.Held != 0 {
			r.make(move{text: "release P C", side: where, phone: name, call: p.served.Held})
		}
		do("dial P " + o.whole[turn%len(o.whole)])
	default:
		for range 5 * maxCalls {
			if inHand() || o.takesKeys(p) {
				break
			}
			before := p.served
			do(o.towardsKeys(p))
			if p.served == before {
				r.make(move{text: settled})
			}
		}
		if inHand() {
			return r.breach() == nil
		}
		if !o.takesKeys(p) {
			o.breaks("dial", "%s cannot get to dial", name)
		}
		patience += r.pressForHelp(where, p, turn)
	}
	if !withCentre() {
		r.make(move{text: "wait T", time: patience})
	}
	if !withCentre() {
		o.breaks("dial", "%s has dialled for help and is not sent there: %s", name, describeService(p.served))
	}
	return r.breach() == nil
}

// hotlineIsLive reports whether lifting a phone must call for help.
func (o *observer) hotlineIsLive(p *seenPhone) bool {
	port := o.port(p.name)
	return o.emergency[port.Hotline] != "" && port.HotlineDelay == 0 && !p.offHook() && p.hotlineRest.IsZero() &&
		p.served.Ring == 0 && !o.anyCall(func(c *seenCall) bool { return c.incoming && c.centre })
}

// takesKeys reports whether the next keys must be recognised as an emergency number.
func (o *observer) takesKeys(p *seenPhone) bool {
	if !p.lifted || p.start != firmStart {
		return false
	}
	c := o.call(p.served.Call)
	if c == nil || !c.outside() || c.kind == ReportCall || p.served.Dialling || (!c.incoming && o.port(p.name).Dedicated) {
		return true
	}
	return c.incoming && c.kind != OrdinaryCall && !o.linked(c) && (p.unasked || !c.stranger)
}

// towardsKeys is what a person does to be able to dial.
func (o *observer) towardsKeys(p *seenPhone) string {
	switch s, c := p.served, o.call(p.served.Call); {
	case !p.lifted:
		return "lift P"
	case s.Held != 0 || p.start != firmStart || c == nil || !c.answered || (c.kind != OrdinaryCall && !c.stranger):
	case s.Waiting == 0, o.anyPhone(func(other *seenPhone) bool { return other != p && o.hears(other, c) }):
		return "flash P" // for dial tone, or else for a caller whom hanging up will be rid of
	}
	return "hang-up P"
}

// pressForHelp presses one spelling of an emergency number, and returns how long that may wait for more keys.
func (r *run) pressForHelp(where int, p *seenPhone, turn int) time.Duration {
	o := &r.sides[where].observer
	keys := o.keyed[turn%len(o.keyed)]
	if slowly := turn%5 == 0; slowly {
		r.make(move{text: "press P " + keys[:1], side: where, phone: p.name})
		r.make(move{text: "wait 4600ms"})
		r.make(move{text: "press P " + keys[1:], side: where, phone: p.name})
	} else {
		r.make(move{text: "press P " + keys, side: where, phone: p.name})
	}
	if strings.HasPrefix(o.abroad, keys) {
		return 2 * time.Second
	}
	return 0
}

// callBack has the centre call, and a person do what that asks of them. It reports whether callback held.
func (r *run) callBack(turn int) bool {
	o := &r.sides[0].observer
	if o.owedUntil.IsZero() || o.anyCall(func(c *seenCall) bool { return c.centre }) {
		return true
	}
	number := o.Numbering.Emergency[0]
	text := "call " + number
	if len(r.sides) > 1 && slices.Contains(o.borrowed, number) {
		if _, borrower := r.share(number); !borrower {
			o.breaks("callback", "a call from %s on the backup line is not handed over", number)
		}
		text += " borrowed"
	}
	r.make(move{text: text})
	c := first(o.calls, func(c *seenCall) bool { return c.centre })
	if c != nil && c.gated {
		r.make(move{text: "wait 10s"})
	} else if c != nil && !o.withPerson(c) {
		r.make(move{text: settled})
	}
	if r.breach() != nil || o.owedUntil.IsZero() || o.withPerson(c) {
		return r.breach() == nil
	}
	if m, ok := o.answering(o.phones[turn%len(o.phones)], c); ok {
		r.make(m)
		if !o.talks(o.phone(m.phone), c) {
			o.breaks("callback", "%s answers, and is not talking in call %d", m.phone, c.id)
		}
	}
	return r.breach() == nil
}

// answering is what a person at a phone does to take a call, if they can.
func (o *observer) answering(p *seenPhone, c *seenCall) (m move, ok bool) {
	m = move{phone: p.name, call: c.id}
	switch s := p.served; {
	case !o.mayTake(p) || p.quiet || s.AutoAnswer:
	case p.isSIP():
		m.text, ok = "take P C", s.Ring == c.id || (s.Offered && s.Waiting == c.id)
	case !p.lifted:
		m.text, ok = "lift P", true
	default:
		in := o.call(s.Call)
		m.text, ok = "flash P", s.Waiting == c.id && (in == nil || !o.linked(in)) // a third call only waits
	}
	return m, ok
}

// windDown has everybody here hang up and every destination take its message.
// It reports whether all reports then end, and nothing is left. Worlds in done
// are known to end well.
func (r *run) windDown(done map[uint64]struct{}) bool {
	var passed []uint64
	defer func() {
		for _, sum := range passed {
			if r.breach() == nil {
				done[sum] = struct{}{}
			}
		}
	}()
	for range 100 {
		r.hangUpAll()
		if r.breach() != nil {
			return false
		}
		sum := r.hasher.world(r.world)
		if _, ok := done[sum]; ok {
			return true
		}
		passed = append(passed, sum)
		if r.playAlong() || r.clearAll() {
			continue
		}
		at, _ := r.deadline()
		if at.IsZero() {
			r.checkIdle()
			return r.breach() == nil
		}
		r.make(move{text: "wait T", time: max(at.Sub(r.now), time.Nanosecond)})
	}
	r.checkIdle()
	r.sides[0].breaks("no-leak", "the line never comes to rest")
	return false
}

func (r *run) hangUpAll() {
	for where, s := range r.sides {
		for _, p := range s.phones {
			if p.offHook() {
				r.make(move{text: "hang-up P", side: where, phone: p.name})
			}
		}
	}
}

// playAlong lets the far end or the adapter take its next turn in some call.
func (r *run) playAlong() bool {
	for where, s := range r.sides {
		for _, c := range s.calls {
			m := move{side: where, call: c.id}
			switch {
			case !c.queuedAt.IsZero():
				continue
			case c.kind == ReportCall && !c.answered:
				m.text = "answered C"
			case c.farHeld:
				m.text = "far-resume C"
			case c.kind == ReportCall && slices.ContainsFunc(s.reports, func(r *seenReport) bool {
				return r.Confirm && r.playedIn == c.id && !r.keyed
			}):
				m.text = "far-key C"
			case c.aside.on:
				m.text = "message-ended C aside"
			case c.message.on || c.attended:
				m.text = "message-ended C"
			default:
				continue
			}
			r.make(m)
			return true
		}
	}
	return false
}

// clearAll has one far end hang up. Only a caller, or a call that was put through, may still be there to do so.
func (r *run) clearAll() bool {
	for where, s := range r.sides {
		for _, c := range s.calls {
			if !c.outside() || !c.queuedAt.IsZero() {
				continue
			}
			sought := c.comforted || (c.incoming && !c.answered)
			recalled := s.anyPhone(func(p *seenPhone) bool { return p.served.Held == c.id })
			if !s.linked(c) && !sought && !recalled && c.kind != ReportCall {
				s.breaks("no-leak", "call %d stays up with nobody in it", c.id)
			}
			r.make(move{text: "ended C", side: where, call: c.id})
			return true
		}
	}
	return false
}

// checkIdle holds that nothing is left, and that every channel can be had again.
func (r *run) checkIdle() {
	for _, s := range r.sides {
		switch {
		case len(s.reports) > 0:
			s.breaks("report", "report %d is neither retried nor given up", s.reports[0].ID)
		case len(s.calls) > 0:
			s.breaks("no-leak", "call %d is left", s.calls[0].id)
		case !s.stored.Until.IsZero():
			s.breaks("no-leak", "the window never closes")
		}
	}
	if len(r.sides) > 1 {
		if _, borrower := r.share(r.sides[0].Numbering.Emergency[0]); borrower {
			r.sides[0].breaks("no-leak", "the claim on the backup line is left")
		}
	}
	r.checkChannelsFree(len(r.sides) - 1)
}

func (r *run) checkChannelsFree(where int) {
	s := r.sides[where]
	for range s.Channels - s.Reserved {
		r.make(move{text: "call 0355550177 machine", side: where})
	}
	if r.breach() == nil && len(s.calls) < s.Channels-s.Reserved {
		s.breaks("no-leak", "only %d channels are free", len(s.calls))
	}
}
