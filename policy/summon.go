package policy

import "slices"

func (e Summon) apply(l *Line) error {
	for _, station := range e.Stations {
		c := &call{id: station.Call, kind: SummonsCall, rank: OrdinaryRank, warning: e.Warning, autoAnswer: e.AutoAnswer}
		if cause := l.summon(c, l.phone(station.Phone)); cause != "" {
			l.do(End{c.id, cause})
			continue
		}
		if c.seeking && e.For > 0 {
			c.timeout = l.now.Add(e.For)
		}
	}
	return nil
}

// summon rings a phone or, for a warning, speaks to it if it is off hook.
func (l *Line) summon(c *call, p *phone) Cause {
	if p == nil || p.state == unplugged {
		return Unavailable
	}
	if p.state == monitoring && l.window.BySensor {
		p.become(idle) // a sensor's silence holds back no warning or page
	}
	ringing := l.ringing(p)
	switch {
	case l.inEmergency(p):
		return Busy
	case ringing != nil && c.warning && ringing.kind == SummonsCall:
		l.end(ringing, Displaced)
	case ringing != nil || (p.state != idle && !c.warning):
		return Busy
	}
	l.admit(c)
	if p.state == idle {
		l.seek(c, p)
		return ""
	}
	if p.overlay != nil {
		l.end(p.overlay, Displaced)
	}
	p.overlay, c.only = c, p
	l.answer(c)
	return ""
}

// inEmergency reports whether a phone must be left alone.
func (l *Line) inEmergency(p *phone) bool {
	waiting := l.waitingCall(p)
	return l.window.hiding() ||
		(p.call != nil && p.call.rank.ForHelp()) || (waiting != nil && !waiting.kind.Routine() && !l.hushed(waiting))
}

// reviewSummons ends a summons that has lost its phone, or is in the way.
func (l *Line) reviewSummons(c *call) {
	switch p := c.only; {
	case p.state == unplugged:
		l.end(c, Unavailable)
	case c.seeking && (p.state != idle || !l.mayOffer(c, p)):
		l.end(c, Busy)
	case p.overlay == c && (p.state == idle || l.inEmergency(p)):
		l.end(c, Cleared)
	case !c.seeking && p.overlay != c && (p.call != c || l.window.hiding()):
		l.end(c, Cleared)
	}
}

// interruptWarnings makes way for an incoming call. Whoever was listening is
// told of it, as if by call waiting.
func (l *Line) interruptWarnings(by *call) {
	for _, c := range slices.Clone(l.calls) {
		if p := c.only; c.warning && l.mayOffer(by, p) && !l.hushed(by) {
			listening := p.call == c
			l.end(c, Displaced)
			if listening {
				p.interruptedBy = by
			}
		}
	}
}
