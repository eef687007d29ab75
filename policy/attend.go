package policy

// planAttendance decides when the adapter answers an incoming call itself. It
// never does so for a callback, unless no phone may ring for it.
func (l *Line) planAttendance(c *call, attendant *Attendant) {
	switch {
	case attendant == nil:
	case attendant.Discreet && l.window.Silent:
		c.attendAt = l.now
	case c.kind == OrdinaryCall:
		c.attendAt = l.now.Add(attendant.After)
	}
}

func (l *Line) attend(c *call) {
	l.answer(c)
	c.attended = true
	l.do(Attend{c.id})
}

// dismissAttendant hands an attended call to the person who has joined it.
func (l *Line) dismissAttendant(c *call) {
	if c.attended {
		c.attended = false
		l.do(StopMessage{Call: c.id})
		l.releaseMonitors(c)
	}
}

// attendanceEnded keeps a callback whose caller has not got past the attendant.
func (l *Line) attendanceEnded(c *call, failed bool) {
	c.attended = false
	l.releaseMonitors(c)
	if failed && c.isCallback() {
		l.seekAgain(c)
	}
}

// mayMonitor reports whether on-hook microphones may be heard in the call.
func (c *call) mayMonitor() bool {
	r := c.report
	return c.attended || (r != nil && r.Silent && r.playing && c.answered && !c.presumed)
}

// Monitoring is the one way in which a phone on hook is connected.
func (e Monitor) apply(l *Line) error {
	c := first(l.calls, func(c *call) bool { return c.id == e.Call })
	if c == nil || !c.mayMonitor() {
		return ErrNoMicrophone
	}
	l.rerank(c, min(c.rank, OtherReportRank)) // a caller gets this far only with the PIN
	err := ErrNoMicrophone
	for _, p := range l.phones {
		if p.HandsFree && p.state == idle && p.held == nil && !e.SpeakerOnly {
			p.become(monitoring)
			p.call = c
		}
		if p.state == monitoring && p.call == c {
			p.deaf, err = !e.Speaker, nil
		}
	}
	return err
}

// pickUpMonitored makes an ordinary party of somebody who lifts a monitored
// phone, unless a more pressing callback has been waiting for that in silence.
func (l *Line) pickUpMonitored(p *phone) {
	c := p.call
	p.become(idle)
	if waiting := l.offered(p); waiting != nil && waiting.rank.Above(c.rank) {
		c = waiting
	}
	l.join(p, c)
	p.unasked = true
}

func (l *Line) releaseMonitors(c *call) {
	for _, p := range l.phones {
		if p.state == monitoring && p.call == c {
			p.become(idle)
		}
	}
}

// freeMonitorsFor lets monitored phones ring for a callback.
func (l *Line) freeMonitorsFor(c *call) {
	for _, p := range l.phones {
		if p.state == monitoring && !l.window.Silent && l.mayOffer(c, p) {
			p.become(idle)
		}
	}
}
