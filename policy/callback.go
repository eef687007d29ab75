package policy

import (
	"slices"
	"time"
)

// A port that answered CAR and lingered is connected as a person. If it hangs
// up within this time (7 s after the burst) it was a slow terminal after all.
const slowTerminalTime = 6 * time.Second

func (l *Line) admitCallback(c *call) {
	if strategy := l.config.Callback.Strategy; strategy != Direct && strategy != "" && !l.window.Silent {
		c.gate = gate{shut: true, until: l.now.Add(gateLimit)}
	}
	if l.holdsWindow(c) {
		l.renewWindow()
	}
}

// mayOffer reports whether an incoming call may ring or join a phone at all.
func (l *Line) mayOffer(c *call, p *phone) bool {
	switch {
	case slices.Contains(c.passed, p) || (c.kind.Routine() && l.window.hiding()):
		return false
	case c.only != nil:
		return p == c.only
	case c.kind.Routine():
		return l.takesOrdinaryCalls(p)
	}
	return l.takesCallbacks(p)
}

// mayRing is mayOffer for a phone that has to be called, and may have declined.
func (l *Line) mayRing(c *call, p *phone) bool {
	return l.mayOffer(c, p) && !slices.Contains(c.declined, p)
}

func (l *Line) takesCallbacks(p *phone) bool { return !p.NoCallbacks || l.window.madeEmergencyCall(p) }

// deliverCallback connects a callback to the phones that are off hook for it.
func (l *Line) deliverCallback(c *call) {
	// An unmarked callback can outlast the window, and its privilege ends there.
	if c.gate.shut || !l.window.open() || (c.kind == Callback && (c.shared || !c.rings())) {
		return
	}
	if c.kind == MarkedCallback && c.seeking {
		l.clearTheWay(c)
	}
	for _, p := range l.byPreference() {
		if l.config.Callback.FirstOnly && !c.seeking {
			return
		}
		if l.freeFor(c, p) {
			l.connectUnasked(p, c)
			l.proveTalk(p)
		}
	}
}

// within reports whether a callback may have a phone, whatever call that is in.
func (l *Line) within(c *call, p *phone) bool {
	if p.onHook() || !l.mayOffer(c, p) || l.hasDialledHelp(p) {
		return false
	}
	return c.rank == CentreRank || !l.reachingForHelp(p)
}

// freeFor reports whether an off-hook phone may be connected without asking.
func (l *Line) freeFor(c *call, p *phone) bool {
	switch current := p.call; {
	case p.presence() != attended || !l.within(c, p):
		return false
	case current == nil || current.kind.Local():
		// An unmarked call may be anybody's, so it goes only to a phone that expects it.
		return c.kind == MarkedCallback ||
			(p.digits == "" && (p.Dedicated || p.state == stranded || l.window.madeEmergencyCall(p)))
	case c.kind != MarkedCallback || !c.seeking:
		return false
	case p.state == listening: // the report goes on without its listener
		return !current.rank.Above(c.rank)
	case current.queued:
		return c.rank == CentreRank && current.link == nil
	default:
		return current.report != nil && c.rank.Above(current.rank)
	}
}

// clearTheWay ends the lower calls that stand between a marked callback and a
// person. One for help has the person whom the caller wants, so it always goes.
// An ordinary one goes only if no other phone could answer.
func (l *Line) clearTheWay(c *call) {
	blocked := func(p *phone) bool {
		reusable := p.presence() == attended || p.presence() == unattended
		return reusable && p.call != nil && p.call.report == nil && c.rank.Above(p.call.rank) && l.within(c, p)
	}
	for _, p := range l.phones {
		for blocked(p) && p.call.rank.ForHelp() {
			l.end(p.call, Displaced)
		}
	}
	couldAnswer := func(p *phone) bool {
		rung := p.onHook() || p.presence() == unattended || p.presence() == onHold
		return l.freeFor(c, p) || (rung && p.state != unplugged && p.presence() != doubtful && l.mayRing(c, p))
	}
	if l.anyPhone(couldAnswer) {
		return
	}
	// A three-way call is two calls.
	for p := first(l.byPreference(), blocked); p != nil && blocked(p); {
		l.end(p.call, Displaced)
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
	p.unasked, p.unprovenUntil, p.provenAt = true, l.now, l.now.Add(proofTime)
}

func (e Lingered) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		if c := l.ringing(p); c != nil && !c.kind.Routine() {
			l.connectUnasked(p, c)
			c.announced = append(c.announced, p)
			p.unprovenUntil, p.watch.wary = l.now.Add(slowTerminalTime), true
		}
	})
}

// reviewCallback looks after a callback that nobody has taken.
func (l *Line) reviewCallback(c *call) {
	l.freeMonitorsFor(c)
	reachable := func(p *phone) bool { return p.state != unplugged && p.presence() != doubtful && l.mayRing(c, p) }
	if !c.alarmed && !l.anyPhone(reachable) {
		c.alarmed = true
		l.do(NoPhone{c.id})
	}
}
