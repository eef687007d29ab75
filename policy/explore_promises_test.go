package policy

import "slices"

// The promises, as far as one state or one step can break them. What must
// happen next is asked in explore_probes_test.go.

// owed reports whether the callback promise covers a call.
func (c *seenCall) owed() bool { return c.centre || c.stranger }

func (o *observer) anyPhone(match func(*seenPhone) bool) bool {
	return slices.ContainsFunc(o.phones, match)
}

// mayTake reports whether a phone is one that a callback must try.
func (o *observer) mayTake(p *seenPhone) bool {
	return p.plugged && p.restUntil.IsZero() && (!o.port(p.name).NoCallbacks || p.calledForHelp)
}

// withPerson reports whether a person is in a call or holds it, or has talked and left it at a phone that works.
func (o *observer) withPerson(c *seenCall) bool {
	return o.anyPhone(func(p *seenPhone) bool {
		return o.talks(p, c) || (!p.quiet && o.has(p, c) && ((c.talked && p.offHook()) || (p.lifted && !o.hears(p, c))))
	})
}

// checkCallbacks holds that the centre's call is with a person, or seeks one at every phone.
func (o *observer) checkCallbacks() {
	for _, c := range o.calls {
		if !c.owed() || !c.expected || o.stored.Until.IsZero() || c.gated || (c.attended && !c.centre) || o.withPerson(c) {
			continue
		}
		for _, p := range o.phones {
			if o.mayTake(p) && !o.has(p, c) && !slices.Contains(c.left, p.name) {
				o.checkSought(p, c)
			}
		}
	}
}

func (o *observer) checkSought(p *seenPhone, c *seenCall) {
	s, in := p.served, o.call(p.served.Call)
	// Another caller may come first, but never a lesser one.
	asUrgent := func(id CallID) bool {
		other := o.call(id)
		return other != nil && (other.centre || (!c.centre && other.kind != OrdinaryCall && other.outside()))
	}
	// Two calls with the centre are mixed, and a third only waits.
	thirdCall := o.anyCall(func(other *seenCall) bool { return (other == in || other.id == s.Waiting) && o.linked(other) })
	switch withCentre := in != nil && (in.emergency || in.centre); {
	case !p.offHook():
		if !asUrgent(s.Ring) && o.sound < hushed {
			o.breaks("callback", "%s does not ring for call %d", p.name, c.id)
		}
	case p.automatic != 0:
		if !asUrgent(s.Call) {
			o.breaks("callback", "%s, which answered by itself, is not cleared for call %d", p.name, c.id)
		}
	case p.onHold() && !p.quiet && o.sound < hushed && !s.Offered && (!withCentre || (c.centre && !thirdCall)):
		o.breaks("callback", "%s is on hold, and does not ring for call %d", p.name, c.id)
	case in == nil && c.centre && !c.shared && !p.quiet && !p.onHold() && len(p.runs) == 0 && o.port(p.name).Hotline == "" && !o.Callback.FirstOnly:
		o.breaks("callback", "%s is lifted and free, and is not connected to call %d", p.name, c.id)
	case o.sound < hushed && !asUrgent(s.Waiting) && !withCentre:
		o.breaks("callback", "%s is not told of call %d", p.name, c.id)
	}
}

// checkEnd holds that nothing lesser ends a call with the centre.
func (o *observer) checkEnd(s *step, c *seenCall, cause Cause) {
	forPerson := cause == Displaced && (o.anyCall((*seenCall).vital) || s.neighbour.anyCall((*seenCall).vital))
	switch {
	case c.vital() && !c.incoming && cause == Displaced:
		o.breaks("dial", "call %d to %s is displaced", c.id, c.number)
	case c.emergency && c.kind == ReportCall && cause == Displaced && !forPerson:
		o.breaks("report", "call %d to %s is displaced by a lesser one", c.id, c.number)
	case !c.owed() || len(c.left) > 0:
	case cause == NoAnswer && (!c.expected || o.owedUntil.IsZero()):
	case c.stranger && (c.attended || forPerson):
	case !c.expected && (!c.answered && cause != Displaced || c.talked && s.actor != nil):
	default:
		o.breaks("callback", "call %d is ended (%s), and no person left it", c.id, cause)
	}
}

func (o *observer) anyCall(match func(*seenCall) bool) bool {
	return slices.ContainsFunc(o.calls, match)
}

// noteUnasked judges a phone's being put in a call by no act of its own.
func (o *observer) noteUnasked(s *step, p *seenPhone, c *seenCall, before Service) {
	if !c.incoming || (before.Call != 0 && c.partner == before.Call) {
		return
	}
	if before.Call != 0 && (s.left || s.chose) && (c.talked || !c.expected) {
		return // a transfer, or a three-way call
	}
	p.unasked, p.joined = true, o.now
	switch {
	case p.onHold():
		o.breaks("callback", "call %d is answered on a leg that %s has on hold", c.id, p.name)
	case c.kind == SummonsCall:
	case o.stored.Until.IsZero():
		o.breaks("privacy", "%s is connected unasked to call %d, outside the window", p.name, c.id)
	case c.shared && !c.centre:
		o.breaks("privacy", "%s is connected unasked to call %d, which may be for another line", p.name, c.id)
	case !c.known && o.Callback.MarkedOnly:
		o.breaks("privacy", "%s is connected unasked to call %d, which is not marked", p.name, c.id)
	}
}

// checkMicrophones holds that whoever hears a room was let in by a person or a setting.
func (o *observer) checkMicrophones() {
	for _, p := range o.phones {
		c := o.call(p.served.Call)
		if c == nil || p.lifted || p.served.Muted {
			continue
		}
		switch port := o.port(p.name); {
		case p.automatic != 0 && c.kind == SummonsCall && c.id == p.automatic:
		case p.automatic != 0 && c.kind != SummonsCall && port.AutoAnswer && (c.id == p.automatic || (c.centre && c.partner == p.automatic)):
		case p.served.Monitor && port.HandsFree && c.listening && c.answered:
		default:
			o.breaks("privacy", "call %d hears %s, which nobody lifted", c.id, p.name)
		}
	}
}

// checkSilence holds that nothing gives away a person who hides.
func (o *observer) checkSilence() {
	for _, p := range o.phones {
		if s := p.served; o.sound == hiding && (s.Ring != 0 || s.Offered || s.Overlay != 0 || s.Tone == HowlerTone || p.automatic != 0) {
			o.breaks("privacy", "%s sounds in a person's silence: %s", p.name, describeService(s))
		}
	}
}

// checkHonesty holds that what people hear is true, and that a callback which
// no phone can take raises the alarm.
func (o *observer) checkHonesty() {
	for _, p := range o.phones {
		s, in := p.served, o.call(p.served.Call)
		for _, id := range [...]CallID{s.Ring, s.Call, s.Overlay, s.Waiting, s.Held} {
			if id != 0 && o.call(id) == nil {
				o.breaks("no-leak", "%s is left with call %d, which is over", p.name, id)
			}
		}
		switch {
		case s.Tone == RingbackTone && (in == nil || !o.rings(in)):
			o.breaks("honest", "%s hears ringback, and nothing rings", p.name)
		case s.Ring != 0 && p.offHook():
			o.breaks("honest", "%s is rung while off hook", p.name)
		case s.CallerID && !o.port(p.name).CallerID:
			o.breaks("callback", "%s is sent caller ID, which it would answer as a call", p.name)
		case s.Tone == HowlerTone && !o.owedUntil.IsZero():
			o.breaks("callback", "%s hears the howler while a callback is expected", p.name)
		case s.Overlay != 0 && in != nil && (in.emergency || in.owed()):
			o.breaks("callback", "%s hears a warning over call %d", p.name, in.id)
		}
	}
	for _, c := range o.calls {
		if c.owed() && c.expected && !c.alarmed && !c.answered && !o.anyPhone(func(p *seenPhone) bool {
			return p.plugged && (!o.port(p.name).NoCallbacks || p.calledForHelp)
		}) {
			o.breaks("honest", "no phone may take call %d, and there is no alarm", c.id)
		}
	}
}

// rings reports whether a call from here is ringing somewhere.
func (o *observer) rings(c *seenCall) bool {
	if c.kind == ExtensionCall {
		return o.sound == hiding || o.anyPhone(func(p *seenPhone) bool { return p.served.Ring != 0 || p.served.Waiting != 0 })
	}
	return c.alerting && !c.answered
}
