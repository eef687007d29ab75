package policy

import "time"

// A phone that was connected unasked counts as a person after this long, if
// nothing has shown it sooner. It covers a slow terminal and a lost ping.
const proofTime = 6 * time.Second

// presence says who is really at an off-hook phone. Ports report the facts.
type presence uint8

const (
	attended   presence = iota // a person lifted it, answered it or pressed a key
	unattended                 // it answered by itself, and no key has come since
	onHold                     // its SIP leg is not sendrecv
	doubtful                   // it does not answer pings
)

// signs are what a port has reported of its phone.
type signs struct {
	// answeredItself is the call that the phone took with nobody there.
	answeredItself *call
	// legHeld is of the leg in use, and otherLegHeld of the one that keeps the held call.
	legHeld, otherLegHeld bool
	quiet                 bool
}

func (p *phone) presence() presence {
	switch {
	case p.quiet:
		return doubtful
	case p.answeredItself != nil:
		return unattended
	case p.legHeld:
		return onHold
	}
	return attended
}

// noteHand records something that only a person does.
func (p *phone) noteHand() {
	p.answeredItself, p.quiet, p.provenAt, p.pingAt = nil, false, never, never
}

// awaitTalk is for a phone whose person has acted, but perhaps not in order to
// talk here. The far end may also clear before a word is said.
func (l *Line) awaitTalk(p *phone) { p.provenAt = l.now.Add(flashTime) }

// proveTalk is for a phone whose conversation begins by no act of its person.
// It may have died, or its handset may be down already, so what counts is its
// answer to a second ping, once the talk has lasted.
func (l *Line) proveTalk(p *phone) {
	p.pingAt, p.pingedAgain, p.provenAt = l.now.Add(flashTime), false, l.now.Add(proofTime)
	l.do(Ping{p.Name})
}

func (l *Line) pingAgain(p *phone) {
	p.pingAt, p.pingedAgain = never, true
	l.do(Ping{p.Name})
}

// speaksIn reports whether a person is known to be talking in a call.
func (p *phone) speaksIn(c *call) bool {
	return p.state == talking && p.call == c.host() && p.presence() == attended && p.provenAt.IsZero() && !p.watch.live()
}

// openLeg is for a phone that begins a second SIP call.
func (p *phone) openLeg() { p.legHeld, p.otherLegHeld = false, p.legHeld }

func (e PhoneHeld) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		switch {
		case p.onHook():
		case p.held != nil && p.held.id == e.Call:
			p.otherLegHeld = e.Held
		default:
			p.legHeld = e.Held
		}
	})
}

func (e PhoneQuiet) apply(l *Line) error {
	return l.withPhone(e.Phone, func(p *phone) {
		p.quiet = e.Quiet
		if p.pingedAgain {
			p.provenAt = never
		}
	})
}

// reviewPresence ends each on-hook microphone whose grant has ended, or whose
// phone is wanted for a callback or would sound in a person's silence.
func (l *Line) reviewPresence(p *phone) {
	switch c := p.answeredItself; {
	case p.state == monitoring && (!p.HandsFree || !p.call.mayMonitor()):
		p.become(idle)
	case c == nil:
	case !p.keepsGrant() || l.window.hiding() || (c.kind == SummonsCall && l.wantedForHelp(p)):
		l.hangUp(p)
	}
}

// keepsGrant reports whether a phone is still in the call that it answered by
// itself, which may have been mixed with another of the centre's.
func (p *phone) keepsGrant() bool {
	c := p.answeredItself
	return p.call == c || (c.link != nil && p.call == c.link && c.rank.vital())
}

// wantedForHelp reports whether a callback would ring a phone, were it on hook.
func (l *Line) wantedForHelp(p *phone) bool {
	return l.mostPressing(func(c *call) bool {
		return c.rings() && !c.kind.Routine() && !l.hushed(c) && l.mayOffer(c, p)
	}) != nil
}

// hangUp clears a phone that has nobody at it.
func (l *Line) hangUp(p *phone) {
	l.do(HangUp{p.Name})
	l.lose(p, idle)
}

// lose takes a phone out of its calls without a person having chosen that. A
// callback that it leaves empty is kept, and seeks somebody else.
func (l *Line) lose(p *phone, state phoneState) {
	calls := []*call{p.call, p.held}
	if p.call != nil {
		calls = append(calls, p.call.link)
	}
	p.held = nil
	p.become(state)
	l.keepCallbacks(calls...)
}

// keepCallbacks has those of some calls seek again that are callbacks with no phone left.
func (l *Line) keepCallbacks(calls ...*call) {
	for _, c := range calls {
		if c != nil && c.awaited() && !c.attended && l.parties(c.host()) == 0 {
			l.seekAgain(c)
		}
	}
}

// reviewDoubt has the phones ring again for a callback that only doubtful
// phones are in, and stops them if one of those comes back.
func (l *Line) reviewDoubt(c *call) {
	if !c.awaited() || c.attended || l.parties(c.host()) == 0 {
		return
	}
	reached := l.anyPhone(func(p *phone) bool { return p.has(c.host()) && p.presence() != doubtful })
	switch {
	case reached:
		l.answer(c)
	case !c.seeking:
		l.seekAgain(c)
	}
	if !c.rings() && l.config.Callback.RingOthers > 0 && l.mayBeAlone(c) {
		c.ringUntil = l.now.Add(l.config.Callback.RingOthers)
	}
}

// mayBeAlone reports whether a callback has only phones that answered by
// themselves or have gone quiet, and not because a person has talked and left.
func (l *Line) mayBeAlone(c *call) bool {
	left := c.contacted && !l.anyPhone(func(p *phone) bool { return p.has(c.host()) && p.quiet })
	return c.awaited() && !left && !c.attended && l.parties(c.host()) > 0 &&
		!l.anyPhone(func(p *phone) bool { return p.has(c.host()) && p.answeredItself == nil && !p.quiet })
}

// seekAgain keeps a callback whose phone turned out to have nobody behind it.
func (l *Line) seekAgain(c *call) {
	c.seeking, c.ringUntil, c.passed, l.unsettled = true, never, nil, true
}

// answersItself reports whether a phone is asked to take a call unattended. It
// keeps to the rule for off-hook phones: only a callback in the window, and an
// unmarked one only at a dedicated phone.
func (l *Line) answersItself(p *phone, c *call) bool {
	if c.kind == SummonsCall {
		return c.autoAnswer
	}
	expected := c.kind == MarkedCallback || (c.kind == Callback && p.Dedicated)
	return p.AutoAnswer && expected && !c.shared && l.window.open()
}
