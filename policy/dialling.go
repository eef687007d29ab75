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
	numbering := l.config.Numbering
	allowed := !p.Dedicated || slices.Contains(numbering.ReportTo, number) || slices.Contains(numbering.Services, number)
	if !allowed && l.window.open() {
		p.become(stranded)
		return
	}
	if !allowed {
		l.refuse(p)
	} else if c := l.start(p, number); c != nil {
		l.join(p, c)
	} else {
		l.refuse(p)
	}
}

// start places a phone's call to a service, an extension or the network. It
// returns nil if the extension is busy or no channel is free.
func (l *Line) start(p *phone, number string) *call {
	if slices.Contains(l.config.Numbering.Services, number) {
		return l.place(number, ServiceCall, p)
	}
	target := first(l.phones, func(other *phone) bool {
		return other != p && (other.Extension == number || other.Name == number)
	})
	switch {
	case target == nil && l.channelFree():
		return l.place(number, OrdinaryCall, p)
	case target == nil || target.Dedicated || target.state != idle:
		return nil
	}
	c := l.place(number, ExtensionCall, p)
	c.alerting = true
	l.seek(c, target)
	return c
}

// seek has a call ring one phone.
func (l *Line) seek(c *call, target *phone) {
	c.seeking, c.only, c.passed, c.declined = true, target, nil, nil
	c.ringUntil, c.timeout = time.Time{}, l.now.Add(ringLimit)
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
