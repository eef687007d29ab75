package policy

import (
	"slices"
	"time"
)

const (
	firstDigitTime = 15 * time.Second
	nextDigitTime  = 4 * time.Second
	wrongDigitTime = time.Second
	maxDigits      = 32
)

func (l *Line) giveDialTone(p *phone) {
	p.become(dialling)
	p.timeout = l.now.Add(firstDigitTime)
}

func (e Pressed) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		switch {
		case p.state == listening:
			l.cutMessage()
		case p.state == dialling:
			l.collect(p, e.Key)
		case p.free() && l.window.open():
			l.collectForHelp(p, e.Key)
		}
	})
}

// collect adds a key to the number that a phone is dialling.
func (l *Line) collect(p *phone, key byte) {
	// A leading # starts a service code rather than ending a number.
	if key == '#' && p.digits != "" {
		l.dial(p, p.digits)
		return
	}
	p.digits += string(key)
	p.timeout = l.now.Add(nextDigitTime)
	switch {
	case l.callsForHelp(p, p.digits):
		l.dial(p, p.digits)
	case len(p.digits) > maxDigits:
		l.refuse(p)
	}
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

// dial acts on a complete number.
func (l *Line) dial(p *phone, number string) {
	if _, ok := l.config.Numbering.emergency(number); ok {
		l.dialEmergency(p, number)
		return
	}
	allowed := !p.Dedicated || slices.Contains(l.config.Numbering.ReportTo, number)
	switch {
	case !allowed && l.window.open():
		p.become(stranded)
	case !allowed || !l.channelFree():
		l.refuse(p)
	default:
		l.join(p, l.place(number, OrdinaryCall, p))
	}
}

func (l *Line) dialEmergency(p *phone, number string) {
	// An alarm dialler seizes the line with a break that can pass for a flash.
	// The call that it cut off must not stay on hold and ring back later.
	if p.held != nil {
		l.end(p.held, Displaced)
	}
	l.expectCallback(false)
	l.window.noteCaller(p)
	l.join(p, l.place(number, EmergencyCall, p))
}

// expectCallback opens the window, and has lifted dedicated phones wait for it.
func (l *Line) expectCallback(rehearsal bool) {
	l.openWindow(rehearsal)
	for _, p := range l.phones {
		if p.Dedicated && p.free() && p.digits == "" {
			p.become(stranded)
		}
	}
}
