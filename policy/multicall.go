package policy

import "time"

// A phone that would not ring for a callback is tried again after this long.
const retryTime = 10 * time.Second

func (e Dialled) apply(l *Line) error {
	p := l.phone(e.Phone)
	if p == nil || p.state == unplugged || e.Number == "" {
		return nil
	}
	if p.state == monitoring {
		p.become(idle)
	}
	// A call for help always goes: the phone may have lost its earlier call
	// without our knowing.
	_, forHelp := l.config.Numbering.emergency(e.Number)
	if p.call != nil && !forHelp && (p.call.kind.Urgent() || p.held != nil) {
		return ErrBusy
	}
	if p.call != nil && p.call.kind.Urgent() {
		p.call.pass(p)
		p.become(stranded)
	}
	l.hold(p)
	l.dialByPlan(p, e.Number)
	return nil
}

func (e Took) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		c := l.ringing(p)
		if p.state != idle && p.state != monitoring && (p.call == nil || !p.call.kind.Urgent()) {
			c = l.waitingCall(p)
		}
		switch {
		case c == nil || c.id != e.Call:
		case e.Unattended && p.state == idle:
			l.connectUnasked(p, c)
		default:
			l.swap(p, c)
		}
	})
}

func (e Declined) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		c := l.ringing(p)
		if waiting := l.waitingCall(p); p.state != idle && waiting != nil && waiting.kind.Routine() {
			c = waiting
		}
		switch {
		case p.state == monitoring && p.call.id == e.Call:
			p.become(idle)
		case c == nil || c.id != e.Call:
		case c == p.held:
			p.held = nil
		case c.kind.Routine() || !c.seeking:
			c.pass(p)
		default:
			c.declined = append(c.declined, p)
			if c.retryAt.IsZero() {
				c.retryAt = l.now.Add(retryTime)
			}
		}
	})
}

func (c *call) retryDeclined() { c.declined, c.retryAt = nil, time.Time{} }

func (e Released) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		if p.held != nil && p.held.id == e.Call {
			p.held = nil
			return
		}
		if p.call != nil {
			p.call.pass(p)
		}
		l.resume(p)
	})
}

// resume returns a phone to its held call, or puts it on hook.
func (l *Line) resume(p *phone) {
	if p.held != nil {
		l.join(p, p.held)
	} else {
		p.become(idle)
	}
}
