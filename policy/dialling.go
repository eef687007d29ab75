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
	// An emergency number waits this long if it also begins a longer number.
	ambiguousTime  = 2 * time.Second
	wrongDigitTime = time.Second
	maxDigits      = 32
)

func (l *Line) giveDialTone(p *phone) {
	p.become(dialling)
	p.timeout = l.now.Add(firstDigitTime)
}

// seize gives a newly lifted phone its dial tone or its hotline.
func (l *Line) seize(p *phone) {
	l.giveDialTone(p)
	switch {
	case p.Hotline == "":
		if l.config.BusyOnLift && !p.Dedicated && !l.pool.hasRoom() {
			l.refuse(p, BusyTone)
		}
	case p.HotlineDelay == 0:
		l.dial(p, p.Hotline)
	default:
		p.warm, p.timeout = true, l.now.Add(p.HotlineDelay)
	}
}

func (e Pressed) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		switch {
		case p.state == listening:
			l.cutMessage(p.call.report)
		case p.state == dialling:
			l.collect(p, e.Key)
		case p.free() && (l.window.open() || (l.config.BusyOnLift && p.state == refused)):
			l.collectForHelp(p, e.Key)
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
	if _, ok := l.config.Numbering.emergency(digits); ok {
		return false
	}
	match := l.matchPlan(digits + "#")
	europeanCode := digits[0] == '#' && len(digits) == len("#31")
	return europeanCode || match.complete || match.more || l.config.Numbering.mayBecomeEmergency(digits+"#")
}

// patience returns how long to wait for another key: zero if the number goes now.
func (l *Line) patience(p *phone) time.Duration {
	digits, numbering := p.digits, l.config.Numbering
	switch _, emergency := numbering.emergency(digits); {
	case emergency && !p.Dedicated && (l.config.Plan.Extends(digits) || l.beginsLocalNumber(digits)):
		return ambiguousTime
	case l.callsForHelp(p, digits):
		return 0
	case l.config.LocalCodes && digits == forwardCode:
		return firstDigitTime
	case l.config.Plan.empty() || p.Dedicated || numbering.mayBecomeEmergency(digits) || l.beginsLocalNumber(digits):
		return nextDigitTime
	}
	switch match := l.matchPlan(digits); {
	case match.more || (l.config.LocalCodes && strings.HasPrefix(digits, forwardCode)):
		return cmp.Or(match.wait, nextDigitTime)
	case match.complete:
		return match.wait
	}
	return 0
}

// collectForHelp lets a waiting phone dial for help. Any other number is
// forgotten after a short pause; 119 in the middle of one calls nobody.
func (l *Line) collectForHelp(p *phone, key byte) {
	digits := p.digits + string(key)
	if l.callsForHelp(p, digits) {
		l.dial(p, digits)
		return
	}
	p.become(stranded)
	if key == '#' {
		return
	}
	p.digits, p.timeout = digits[:min(len(digits), maxDigits)], l.now.Add(wrongDigitTime)
	if n := l.config.Numbering; n.mayBecomeEmergency(digits) || (p.Dedicated && n.mayBecomeReport(digits)) {
		p.timeout = l.now.Add(nextDigitTime)
	}
}

// callsForHelp reports whether the digits go at once, without # or a pause.
func (l *Line) callsForHelp(p *phone, digits string) bool {
	numbering := l.config.Numbering
	if _, ok := numbering.emergency(digits); ok {
		return true
	}
	return p.Dedicated && slices.Contains(numbering.ReportTo, digits) && !numbering.mayBecomeReport(digits)
}

// matchPlan looks through a code that hides or shows the caller's number, so
// that a plan need not repeat each row for it.
func (l *Line) matchPlan(digits string) planMatch {
	code, rest := l.config.Numbering.cutPrivacyCode(digits)
	if code == "" {
		return l.config.Plan.match(digits)
	}
	match := l.config.Plan.match(rest)
	match.number = code + match.number
	return match
}

// dialByPlan acts on a number that a person has finished. The plan has no say
// over emergency numbers, nor over those of the line itself.
func (l *Line) dialByPlan(p *phone, digits string) {
	_, emergency := l.config.Numbering.emergency(digits)
	if emergency || p.Dedicated || l.config.Plan.empty() || l.isService(digits) || l.extension(digits) != nil {
		l.dial(p, digits)
	} else if match := l.matchPlan(digits); match.complete && !match.barred {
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
		number, ok = match.number, match.complete && !match.barred
	}
	return number, ok && !l.isService(number) && !l.config.Numbering.MayReachEmergency(number)
}
