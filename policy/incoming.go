package policy

import "time"

// An ordinary call rings for this long. A callback rings for as long as the
// caller waits.
const ringLimit = 5 * time.Minute

func (e Incoming) apply(l *Line) error {
	if e.Borrowed {
		e = l.config.byBackup(e)
	}
	c := &call{id: e.Call, number: e.From, incoming: true, seeking: true, shared: e.Shared}
	c.kind, c.rank = l.classify(e)
	if !e.PhonesOnly && !e.Shared {
		l.planAttendance(c, e.Attendant)
	} else if e.PhonesOnly && c.kind == OrdinaryCall && l.unreachable(c) != "" {
		l.do(End{c.id, Unavailable})
		return nil
	}
	if c.kind == OrdinaryCall {
		l.admitOrdinary(c)
		return nil
	}
	if c.rank == CentreRank {
		l.cutOff = cutOff{}
	}
	c.seat = l.poolFor(e.Borrowed).take(l, c.rank, arrived)
	l.interruptWarnings(c)
	l.admit(c)
	if c.isCallback() {
		l.admitCallback(c)
	}
	return nil
}

func (l *Line) admit(c *call) {
	l.calls = append(l.calls, c)
	l.do(Alert{c.id, c.kind, c.rank})
}

func (l *Line) admitOrdinary(c *call) {
	c.seat = l.pool.take(l, OrdinaryRank, asking)
	if c.seat == nil {
		l.do(End{c.id, Busy})
		return
	}
	l.interruptWarnings(c)
	rules, cause := l.config.Forward, l.unreachable(c)
	to := l.alwaysForwardTo()
	if to == "" && cause != "" {
		to = rules.Busy
	}
	if cause != "" && !l.mayForward(c, to) && c.attendAt.IsZero() {
		c.seat.release()
		l.do(End{c.id, cause})
		return
	}
	c.timeout = l.now.Add(ringLimit)
	l.admit(c)
	if !l.forward(c, to) && rules.NoAnswer != "" {
		c.forwardAt = l.now.Add(rules.After)
	}
}

// unreachable says why no phone can be told of an ordinary call, if none can.
func (l *Line) unreachable(c *call) Cause {
	switch {
	case l.anyPhone(func(p *phone) bool { return l.mayOffer(c, p) && (p.state == idle || p.hearsWaiting(c)) }):
		return ""
	case l.anyPhone(func(p *phone) bool { return p.state != unplugged && !p.Dedicated }):
		return Busy
	}
	return Unavailable
}

func (l *Line) mayForward(c *call, to string) bool {
	return to != "" && !c.shared && !l.window.open() && !l.config.Numbering.MayReachEmergency(to)
}

// forward passes a ringing call on, if it may be. To the network that takes a
// second channel, and the caller is answered only when the new call is.
func (l *Line) forward(c *call, to string) bool {
	c.forwardAt = time.Time{}
	switch target := l.extension(to); {
	case !l.mayForward(c, to):
		return false
	case target != nil && !target.Dedicated:
		l.seek(c, target)
		return true
	case target != nil:
		return false
	}
	onward := l.placeOrdinary(to, nil)
	if onward != nil {
		c.seeking, c.attendAt = false, never
		l.link(c, onward)
	}
	return onward != nil
}
