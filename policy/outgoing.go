package policy

import (
	"slices"
	"strings"
	"time"
)

// dial acts on a complete number.
func (l *Line) dial(p *phone, number string) {
	numbering := l.config.Numbering
	if _, ok := numbering.emergency(number); ok {
		l.dialEmergency(p, number)
		return
	}
	allowed := !p.Dedicated || slices.Contains(numbering.ReportTo, number) || slices.Contains(numbering.Services, number)
	switch {
	case !allowed && l.window.open():
		p.become(stranded)
	case !allowed:
		l.refuse(p, BusyTone)
	case l.isLocalCode(number) && !l.obeyCode(p, number):
		l.refuse(p, CongestionTone)
	default:
		if c := l.start(p, number); c != nil {
			l.join(p, c)
		} else {
			l.refuse(p, BusyTone)
		}
	}
}

// start places a phone's call to a service, an extension or the network. It
// returns nil if the extension is busy or no channel is free.
func (l *Line) start(p *phone, number string) *call {
	if l.isService(number) {
		return l.place(number, ServiceCall, p)
	}
	target := l.extension(number)
	switch {
	case target == nil && l.channelFree():
		return l.place(number, OrdinaryCall, p)
	case target == nil || target == p || !l.takesOrdinaryCalls(target):
		return nil
	case target.state != idle && !target.mayHearWaiting():
		return nil
	}
	c := l.place(number, ExtensionCall, p)
	c.alerting = true
	l.seek(c, target)
	return c
}

func (l *Line) isService(number string) bool {
	return slices.Contains(l.config.Numbering.Services, number) || l.isLocalCode(number)
}

// extension returns the phone of this line that a number calls.
func (l *Line) extension(number string) *phone {
	return first(l.phones, func(p *phone) bool { return number != "" && (p.Extension == number || p.Name == number) })
}

// beginsLocalNumber reports whether more digits could spell a number that the
// adapter answers itself.
func (l *Line) beginsLocalNumber(digits string) bool {
	begins := func(number string) bool { return len(number) > len(digits) && strings.HasPrefix(number, digits) }
	return slices.ContainsFunc(l.config.Numbering.Services, begins) ||
		(l.config.LocalCodes && begins(forwardCode)) ||
		l.anyPhone(func(p *phone) bool { return begins(p.Extension) || begins(p.Name) })
}

// seek has a call ring one phone.
func (l *Line) seek(c *call, target *phone) {
	c.seeking, c.only, c.passed, c.declined = true, target, nil, nil
	c.ringUntil, c.timeout = time.Time{}, l.now.Add(ringLimit)
}

// place starts a call.
func (l *Line) place(number string, kind Kind, dialler *phone) *call {
	c := &call{id: l.NewCallID(), kind: kind, dialler: dialler}
	l.calls = append(l.calls, c)
	order := Place{Call: c.id, Number: l.config.Numbering.outgoing(number), Kind: kind}
	if dialler != nil {
		order.Phone = dialler.Name
		if kind == OrdinaryCall {
			order.Number, order.Withheld = l.privacy(dialler, number)
		}
	}
	l.do(order)
	return c
}

// privacy decides whether an ordinary call hides the line's number, and
// returns what is left to send.
func (l *Line) privacy(p *phone, number string) (send string, withheld bool) {
	code, rest := l.config.Numbering.cutPrivacyCode(number)
	switch {
	case code == "" || rest == "":
		return number, p.Withhold
	case !l.config.LocalCodes:
		return number, false // the network acts on the code
	}
	return rest, code == l.config.Numbering.Withhold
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
