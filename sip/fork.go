package sip

import (
	"cmp"
	"errors"
	"slices"

	sipgo "github.com/emiago/sipgo/sip"
)

// Dial rings every device of the phone, and the first to answer takes the
// call. It fails with 480 if none can be reached. Invite.To defaults to the
// phone's user, and a nil Invite.From shows as unavailable.
func (p *Phone) Dial(invite Invite, handle func(Event)) *Call {
	caller := Identity{Absent: absentUnavailable}
	if invite.From != nil {
		caller = *invite.From
	}
	invite.To = cmp.Or(invite.To, p.cfg.User)
	c := p.agent.newOutgoingCall(&p.local, caller, invite, handle)
	c.post(func() {
		switch devices := p.callable(); {
		case p.closed || p.agent.onIdle != nil || len(devices) == 0:
			c.finish(&StatusError{sipgo.StatusTemporarilyUnavailable, "the phone is not registered, or its connection has closed"})
		case len(devices) == 1:
			c.dialDevice(invite, devices[0])
		default:
			c.dialDevices(invite, devices)
		}
	})
	return c
}

// dialDevice calls the address that a device registered from, which passes its NAT.
func (c *Call) dialDevice(invite Invite, b binding) {
	c.dialog.pinned = true
	domain := c.agent.contact("", b.source).Address
	domain.UriParams = nil // From may not name a transport
	c.dial(invite, domain, b.uri, b.source)
}

// fork is one call, the front, that rings several devices. The user sees only
// the front, which sends nothing itself: each device has a call of its own, a leg.
type fork struct {
	front   *Call
	legs    []*Call // those that have not ended
	winner  *Call
	rang    bool
	refusal *StatusError // the most telling so far
}

func (c *Call) dialDevices(invite Invite, devices []binding) {
	f := &fork{front: c}
	c.fork = f
	for range devices {
		leg := c.agent.newOutgoingCall(c.local, c.caller, invite, nil)
		leg.id, leg.dialog.callID, leg.front = c.id, c.dialog.callID, c
		leg.handle = func(e Event) { f.onEvent(leg, e) }
		f.legs = append(f.legs, leg)
	}
	for i, leg := range slices.Clone(f.legs) {
		leg.guard(func() { leg.dialDevice(invite, devices[i]) })
	}
}

// onEvent holds back early media, as no device speaks for the others.
func (f *fork) onEvent(leg *Call, e Event) {
	switch {
	case leg == f.winner:
		f.front.media = e.Media
		f.front.emit(e)
	case f.winner != nil:
	case e.Kind == Ringing && !f.rang:
		f.rang = true
		f.front.emit(e)
	case e.Kind == Answered:
		f.onAnswer(leg, e)
	case e.Kind == Ended:
		f.onRefusal(leg, e.Err)
	}
}

func (f *fork) onAnswer(winner *Call, e Event) {
	f.winner = winner
	for _, leg := range f.legs {
		if leg != winner {
			leg.guard(leg.hangUp)
		}
	}
	f.legs = []*Call{winner}
	f.front.media = e.Media
	f.front.emit(Event{Kind: MediaChanged})
	f.front.emit(e)
}

// onRefusal lets the others ring on, even after a 6xx: one person who declines
// must not silence the phone beside another.
func (f *fork) onRefusal(leg *Call, err error) {
	f.legs = slices.DeleteFunc(f.legs, func(other *Call) bool { return other == leg })
	if f.refusal == nil || f.refusal.Code == sipgo.StatusRequestTimeout || f.refusal.Code == sipgo.StatusServiceUnavailable {
		errors.As(err, &f.refusal)
	}
	if len(f.legs) == 0 {
		f.front.end(f.refusal)
	}
}

// clear ends every leg. The cause is reported unless one had answered.
func (f *fork) clear(cause *StatusError) {
	if f.winner == nil {
		f.front.end(cause)
	}
	for _, leg := range slices.Clone(f.legs) {
		leg.guard(leg.hangUp)
	}
}

// cancelReason keeps a call that another device took out of a phone's missed calls (RFC 3326).
func (c *Call) cancelReason() []sipgo.Header {
	if c.front == nil || c.front.fork.winner == nil {
		return nil
	}
	return []sipgo.Header{sipgo.NewHeader("Reason", `SIP;cause=200;text="Call completed elsewhere"`)}
}

// answeredLeg returns the call that holds c's dialog: c itself, unless it forked.
func (c *Call) answeredLeg() *Call {
	if c.fork != nil && c.fork.winner != nil {
		return c.fork.winner
	}
	return c
}

// facade returns the call by which the user knows c, which may be nil.
func (c *Call) facade() *Call {
	if c != nil && c.front != nil {
		return c.front
	}
	return c
}
