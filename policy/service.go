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
		if c := l.ringing(p); c != nil && !l.hushed(c) {
			s.Ring = c.id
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
	if s.Tone = p.tone(); p.overlay != nil {
		s.Overlay = p.overlay.id
	}
	if l.window.Silent && (s.Tone == WaitingTone || s.Tone == WarningTone) {
		s.Tone = ""
	}
	if c := l.waitingCall(p); c != nil && !l.hushed(c) {
		s.Waiting, s.Tone = c.id, CallWaitingTone
	}
	return s
}

// hushed reports whether a call must make no sound. Lifting still takes it.
func (l *Line) hushed(c *call) bool { return l.window.Silent && !c.kind.Routine() }

// ringing returns the call for which a phone rings.
func (l *Line) ringing(p *phone) *call {
	if p.state != idle {
		return nil
	}
	c := l.mostPressing(func(c *call) bool {
		return c.rings() && l.mayOffer(c, p) && (!c.gate.shut || p.CallerID)
	})
	if p.held != nil && (c == nil || c.kind.Routine()) {
		return p.held
	}
	return c
}

// tone returns the call-progress tone of an off-hook phone.
func (p *phone) tone() Tone {
	switch {
	case p.digits != "":
		return ""
	case p.state == dialling:
		return DialTone
	case p.call != nil:
		return p.call.progressTone()
	}
	return p.notice
}

// progressTone is ringback while the far end rings and sends no audio of its own.
func (c *call) progressTone() Tone {
	if (c.alerting || c.queued) && !c.answered && !c.earlyMedia {
		return RingbackTone
	}
	return ""
}
