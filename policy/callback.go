package policy

import (
	"slices"
	"time"
)

// A port that answered CAR and lingered is connected as a person. If it hangs
// up within this time (7 s after the burst) it was a slow terminal after all.
const slowTerminalTime = 6 * time.Second

// classify decides whether an incoming call is a callback.
func (l *Line) classify(e Incoming) Kind {
	marked := l.marked(e)
	switch {
	case marked && l.window.open():
		return MarkedCallback
	case marked:
		return MarkedCall
	case l.window.open() && !l.config.Callback.MarkedOnly:
		return Callback
	}
	return OrdinaryCall
}

func (l *Line) marked(e Incoming) bool {
	return l.fromCentre(e) || l.config.Numbering.among(l.window.Dialled, e.From)
}

// fromCentre reports whether a call is marked by more than having been dialled.
func (l *Line) fromCentre(e Incoming) bool {
	rules, numbering := l.config.Callback, l.config.Numbering
	_, emergency := numbering.emergency(e.From)
	return emergency || (e.ClaimsCallback && rules.TrustPriority) || numbering.among(rules.From, e.From)
}

func (l *Line) admitCallback(c *call, e Incoming) {
	if strategy := l.config.Callback.Strategy; strategy != Direct && strategy != "" && !l.window.Silent {
		c.gate = gate{shut: true, until: l.now.Add(gateLimit)}
	}
	if c.kind == MarkedCallback {
		l.renewWindow()
		l.stopRedialling(e)
	}
}

// mayOffer reports whether an incoming call may ring or join a phone at all.
func (l *Line) mayOffer(c *call, p *phone) bool {
	switch {
	case (c.only != nil && p != c.only) || slices.Contains(c.passed, p) || slices.Contains(c.declined, p):
		return false
	case c.only != nil:
		return true
	case !c.incoming:
		return false
	case c.kind.Routine():
		return l.takesOrdinaryCalls(p)
	}
	return l.takesCallbacks(p)
}

func (l *Line) takesCallbacks(p *phone) bool { return !p.NoCallbacks || l.window.madeEmergencyCall(p) }

// deliverCallback connects a callback to the phones that are off hook for it.
func (l *Line) deliverCallback(c *call) {
	// An unmarked callback can outlast the window, and its privilege ends there.
	if c.gate.shut || !l.window.open() {
		return
	}
	if c.kind == MarkedCallback && c.seeking {
		l.clearTheWay(c)
	}
	if c.kind == Callback && !c.rings() {
		return
	}
	for _, p := range l.byPreference() {
		if l.config.Callback.FirstOnly && !c.seeking {
			return
		}
		if l.mayOffer(c, p) && l.freeFor(c, p) {
			l.connectUnasked(p, c)
		}
	}
}

// freeFor reports whether an off-hook phone may be connected without asking.
func (l *Line) freeFor(c *call, p *phone) bool {
	switch {
	case p.state == monitoring:
		return false
	case p.state == listening:
		// The report goes on without its listener; only the centre is worth that.
		return c.kind == MarkedCallback && c.seeking
	case !p.free() && (p.call == nil || !p.call.kind.Local()):
		return false
	case c.kind == MarkedCallback:
		return true
	}
	// An unmarked call may be anybody's, so it goes only to a phone that expects it.
	return p.digits == "" && (p.Dedicated || p.state == stranded || l.window.madeEmergencyCall(p))
}

// clearTheWay ends the calls that stand between a marked callback and a person.
func (l *Line) clearTheWay(c *call) {
	for _, other := range slices.Clone(l.calls) {
		if other.kind == Callback && !other.seeking {
			l.end(other, Displaced)
		}
	}
	couldAnswer := func(p *phone) bool { return l.mayOffer(c, p) && (p.state == idle || l.freeFor(c, p)) }
	if l.anyPhone(couldAnswer) {
		return
	}
	busy := first(l.byPreference(), func(p *phone) bool {
		return l.mayOffer(c, p) && p.call != nil && p.call.kind.Routine()
	})
	// A three-way call is two calls.
	for busy != nil && busy.call != nil {
		l.end(busy.call, Displaced)
	}
}

// byPreference returns the phones that made an emergency call, then the rest
// in port order.
func (l *Line) byPreference() []*phone {
	var phones []*phone
	for _, name := range l.window.Callers {
		if p := l.phone(name); p != nil {
			phones = append(phones, p)
		}
	}
	for _, p := range l.phones {
		if !l.window.madeEmergencyCall(p) {
			phones = append(phones, p)
		}
	}
	return phones
}

// connectUnasked joins a phone that may have nobody behind it, so the others
// go on ringing.
func (l *Line) connectUnasked(p *phone, c *call) {
	if c.seeking && l.config.Callback.RingOthers > 0 {
		c.ringUntil = l.now.Add(l.config.Callback.RingOthers)
	}
	l.join(p, c)
	p.unprovenUntil = l.now
}

func (e Lingered) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		if c := l.ringing(p); c != nil && !c.kind.Routine() {
			l.connectUnasked(p, c)
			c.announced = append(c.announced, p)
			p.unprovenUntil = l.now.Add(slowTerminalTime)
		}
	})
}

// seekAgain keeps a callback whose phone turned out to have nobody behind it.
func (l *Line) seekAgain(c *call) {
	if !l.occupied(c) {
		c.seeking, c.ringUntil, c.passed = true, time.Time{}, nil
	}
}
