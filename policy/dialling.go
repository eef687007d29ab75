package policy

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

const (
	firstDigitTime = 15 * time.Second
	nextDigitTime  = 4 * time.Second
	// Somebody who is hurt, or in the dark, is slow to find the next key.
	helpDigitTime = 10 * time.Second
	// An emergency number waits this long if it may be part of a longer number.
	ambiguousTime = 2 * time.Second
	maxDigits     = 32
	// After a call to its hotline, a dedicated phone waits this long for the callback.
	hotlineRest = time.Minute
)

func (l *Line) giveDialTone(p *phone) {
	p.become(collecting)
	p.timeout, p.watch = l.now.Add(firstDigitTime), keyWatch{}
}

// seize gives a newly lifted phone its dial tone or its hotline.
func (l *Line) seize(p *phone) {
	l.giveDialTone(p)
	switch {
	case p.Hotline == "":
		if l.config.BusyOnLift && !p.Dedicated && !l.pool.hasRoom(OrdinaryRank) {
			l.refuse(p, BusyTone)
		}
	case p.HotlineDelay == 0:
		l.dial(p, p.Hotline)
	default:
		p.warm, p.timeout = true, l.now.Add(p.HotlineDelay)
	}
}

// hotlineReady reports whether lifting a dedicated phone in the window dials.
func (l *Line) hotlineReady(p *phone) bool {
	return p.Hotline != "" && !l.now.Before(p.hotlineAt) && !slices.ContainsFunc(l.calls, func(c *call) bool { return l.callsHotline(c, p) })
}

func (l *Line) callsHotline(c *call, p *phone) bool {
	return !c.incoming && c.rank.ForHelp() && l.config.Numbering.Same(c.number, p.Hotline)
}

func (e Pressed) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		if p.onHook() {
			return
		}
		p.noteHand()
		if p.state == collecting {
			l.collect(p, e.Key)
			return
		}
		l.watchKey(p, e.Key)
		switch waiting := l.waitingCall(p); {
		case p.state == listening:
			l.cutIn(p)
		case p.free() && p.watch.dead && waiting != nil && waiting.shared:
			l.join(p, waiting)
		}
	})
}

// collect adds a key to the number that a phone is dialling.
func (l *Line) collect(p *phone, key byte) {
	if key == '#' && p.digits != "" && !l.takesHash(p.digits) {
		l.dialByPlan(p, p.digits)
		return
	}
	p.digits += string(key)
	p.watch.wary = true // if the number is refused halfway, its rest is still to come
	if wait := l.patience(p); len(p.digits) > maxDigits {
		l.refuse(p, CongestionTone)
	} else if wait == 0 {
		l.dialByPlan(p, p.digits)
	} else {
		p.timeout = l.now.Add(wait)
	}
}

// takesHash reports whether a # is part of the number rather than its end.
func (l *Line) takesHash(digits string) bool {
	if l.config.Numbering.isEmergency(digits) {
		return false
	}
	match := l.matchPlan(digits + "#")
	europeanCode := digits[0] == '#' && len(digits) == len("#31")
	return europeanCode || match.complete || match.more || l.config.Numbering.mayBecomeEmergency(digits+"#")
}

// patience returns how long to wait for another key: zero if the number goes now.
func (l *Line) patience(p *phone) time.Duration {
	digits, numbering := p.digits, l.config.Numbering
	switch {
	case numbering.isEmergency(digits) && (p.midway || l.ambiguous(p, digits)):
		return ambiguousTime
	case l.callsForHelp(p, digits):
		return 0
	case l.config.LocalCodes && digits == forwardCode:
		return firstDigitTime
	case numbering.mayBecomeEmergency(digits) && !l.config.Plan.names(digits):
		return helpDigitTime
	case l.config.Plan.empty() || p.Dedicated || numbering.mayBecomeEmergency(digits) || l.beginsLocalNumber(digits):
		return nextDigitTime
	}
	match := l.matchPlan(digits)
	if match.more || (l.config.LocalCodes && strings.HasPrefix(digits, forwardCode)) {
		return cmp.Or(match.wait, nextDigitTime)
	}
	return match.wait
}

// ambiguous reports whether a longer number that the phone may call begins with some digits.
func (l *Line) ambiguous(p *phone, digits string) bool {
	return !p.Dedicated && (l.config.Plan.Extends(digits) || l.beginsLocalNumber(digits) || l.config.Numbering.beginsCallAbroad(digits))
}

// callsForHelp reports whether digits need neither # nor the pause after a number.
func (l *Line) callsForHelp(p *phone, digits string) bool {
	numbering := l.config.Numbering
	return numbering.isEmergency(digits) ||
		(p.Dedicated && numbering.lists(numbering.ReportTo, digits) && !numbering.mayBecomeReport(digits))
}

// matchPlan looks through a code that hides or shows the caller's number, so
// that a plan need not repeat each row for it.
func (l *Line) matchPlan(digits string) planMatch {
	code, rest := l.config.Numbering.cutPrivacyCode(digits)
	match := l.config.Plan.match(rest)
	match.number = code + match.number
	return match
}

// dialByPlan acts on a number that a person has finished. The plan has no say
// over emergency numbers, nor over those of the line itself.
func (l *Line) dialByPlan(p *phone, digits string) {
	if l.config.Numbering.isEmergency(digits) || p.Dedicated || l.config.Plan.empty() || l.isService(digits) || l.extension(digits) != nil {
		l.dial(p, digits)
	} else if match := l.matchPlan(digits); match.callable() {
		l.dial(p, match.number)
	} else {
		l.refuse(p, CongestionTone)
	}
}

// allowed returns the number to which a person may hand other callers on: one
// that the plan takes, and that is neither a service nor an emergency number.
func (l *Line) allowed(digits string) (number string, ok bool) {
	number, ok = digits, digits != ""
	if !l.config.Plan.empty() && l.extension(digits) == nil {
		match := l.matchPlan(digits)
		number, ok = match.number, ok && match.callable()
	}
	return number, ok && !l.isService(number) && !l.config.Numbering.MayReachEmergency(number)
}
