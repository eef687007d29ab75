package policy

import "time"

func (e Transferred) apply(l *Line) error {
	p := l.phone(e.Phone)
	if p == nil {
		return ErrNoTransfer
	}
	handed, taker := p.callWithID(e.Call), p.callWithID(e.With)
	if !handed.mayMerge() {
		return ErrNoTransfer
	}
	// The window is opened for people who are here, so nobody is handed to the centre.
	if to, ok := l.allowed(e.To); e.With == 0 && ok && handed.answered {
		taker = l.start(p, to)
	}
	if !taker.mayMerge() || taker == handed {
		return ErrNoTransfer
	}
	if !handed.answered {
		handed, taker = taker, handed
	}
	if !handed.answered {
		return ErrNoTransfer
	}
	l.transfer(p, handed, taker)
	return nil
}

// MayDivert reports whether a call of some rank may follow a redirect or a
// referral to a number. Only a call with the centre is ever sent on to one.
func (n Numbering) MayDivert(rank Rank, to string) bool {
	return rank.vital() || !n.MayReachEmergency(to)
}

// Whoever was called for help may hand the call on. Anybody else needs a person
// in the call: a caller who has reached only the answering machine, or another
// outside call, must not be able to dial at the line's expense.
func (e Referred) apply(l *Line) error {
	c := first(l.calls, func(c *call) bool { return c.id == e.Call })
	if c == nil || !c.answered || e.To == "" || !l.config.Numbering.MayDivert(c.rank, e.To) {
		return ErrNoTransfer
	}
	party := func(p *phone) bool { return p.state != monitoring && (p.has(c) || (c.rank.vital() && p.has(c.host()))) }
	if (c.incoming || !c.rank.ForHelp()) && !l.anyPhone(party) {
		return ErrNoTransfer
	}
	return nil
}

func (p *phone) callWithID(id CallID) *call {
	return first([]*call{p.call, p.held}, func(c *call) bool { return c != nil && c.id == id })
}

func (c *call) mayMerge() bool {
	return c != nil && !c.pinned() && !c.kind.ownCall() && !c.attended && c.link == nil
}

// transfer joins the other parties of two calls, and takes the phone out.
func (l *Line) transfer(p *phone, handed, taker *call) {
	if p.held == handed || p.held == taker {
		p.held = nil
	}
	if p.call == handed || p.call == taker {
		l.resume(p)
	}
	handed.dialler, taker.dialler = nil, nil
	l.merge(handed, taker).pass(p)
}

// merge makes one conversation of an answered call and another, and returns
// the call in which its phones then sit.
func (l *Line) merge(answered, other *call) *call {
	// What has been merged is no longer waited for as a callback.
	for _, c := range []*call{answered, other} {
		if c.kind == Callback {
			c.kind, c.seeking, c.ringUntil = OrdinaryCall, false, time.Time{}
		}
	}
	switch {
	case answered.kind == ExtensionCall:
		if !other.answered {
			other.dialler = first(l.phones, func(p *phone) bool { return p.call == answered })
		}
		l.movePhones(answered, other)
		l.end(answered, Merged)
		return other
	case other.kind == ExtensionCall:
		if other.seeking {
			l.seek(answered, other.only)
		}
		l.movePhones(other, answered)
		l.end(other, Merged)
	default:
		l.link(answered, other)
	}
	return answered
}

// link has two network calls share their audio.
func (l *Line) link(host, guest *call) {
	host.link, guest.link, guest.guest = guest, host, true
	l.movePhones(guest, host)
	l.do(Bridge{guest.id, host.id})
}

func (l *Line) movePhones(from, to *call) {
	for _, p := range l.phones {
		if p.call == from {
			p.call = to
		}
		if p.held == from {
			p.held = to
		}
		if p.held == p.call {
			p.held = nil
		}
	}
}

// unlink parts an ended call from the one that shared its audio. That one goes
// on with the phones, if there are any.
func (l *Line) unlink(ended *call) {
	other := ended.link
	if other == nil {
		return
	}
	wasGuest := other.guest
	ended.link, other.link, other.guest = nil, nil, false
	l.movePhones(ended, other)
	if wasGuest && l.parties(other) > 0 {
		l.do(Bridge{other.id, other.id})
	}
}
