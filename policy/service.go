package policy

import "slices"

// service works out what a phone should be given now.
func (l *Line) service(p *phone) Service {
	var s Service
	if p.held != nil {
		s.Held = p.held.id
	}
	switch p.state {
	case unplugged:
		return s
	case monitoring:
		return Service{Call: p.call.id, Monitor: true, Deaf: p.deaf}
	case idle:
		if c := l.ringing(p); c != nil {
			s.Ring, s.AutoAnswer = c.id, l.answersItself(p, c)
			s.CallerID = p.CallerID && c != p.held && c.kind != SummonsCall && !slices.Contains(c.announced, p)
		}
		return s
	}
	if c := p.call; c != nil {
		s.Call = c.id
		s.Muted = p.state == listening
		s.Reversed = c.dialler == p && c.answered
		s.EarlyMedia = c.earlyMedia && !c.answered
	}
	s.Tone = p.tone()
	if p.overlay != nil {
		s.Overlay = p.overlay.id
	}
	if l.window.Silent && (s.Tone == WaitingTone || s.Tone == WarningTone) {
		s.Tone = ""
	}
	if c := l.waitingCall(p); c != nil && !l.hushed(c) {
		s.Waiting, s.Tone = c.id, CallWaitingTone
		s.Offered = l.mayRing(c, p) && p.mayTake(c) && (p.call != nil || p.presence() == onHold)
	}
	// A flash has other uses where there is a second call, or could be one.
	s.Dialling = p.call != nil && p.watched() && s.Waiting == 0 && s.Held == 0 && (p.unasked || !p.call.mayMerge())
	return s
}

// ringing returns the call for which a phone rings.
func (l *Line) ringing(p *phone) *call {
	return l.callFor(p, func(c *call) bool { return !l.hushed(c) && !slices.Contains(c.declined, p) })
}

// offered is ringing with the calls that make no sound.
func (l *Line) offered(p *phone) *call { return l.callFor(p, func(*call) bool { return true }) }

func (l *Line) callFor(p *phone, match func(*call) bool) *call {
	if p.state != idle {
		return nil
	}
	c := l.mostPressing(func(c *call) bool {
		return c.rings() && l.mayOffer(c, p) && (!c.gate.shut || p.CallerID) && match(c)
	})
	if p.held != nil && (c == nil || c.kind.Routine()) && match(p.held) {
		return p.held
	}
	return c
}

// tone returns the call-progress tone of an off-hook phone.
func (p *phone) tone() Tone {
	switch {
	case p.digits != "" || p.watch.live():
		return ""
	case p.state == collecting:
		return DialTone
	case p.call != nil && p.call.link != nil && p.call.rank.vital():
		return "" // no ringback over the centre's voice
	case p.call != nil:
		return p.call.progressTone()
	}
	return p.notice
}

// progressTone is ringback while the far end rings and sends no audio of its
// own. Nothing rings for a call that waits for a channel.
func (c *call) progressTone() Tone {
	switch {
	case c.queued:
		return WaitingTone
	case c.alerting && !c.answered && !c.earlyMedia:
		return RingbackTone
	}
	return ""
}
