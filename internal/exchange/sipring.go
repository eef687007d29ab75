package exchange

import (
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// ring sees that the phone is being called for the right call, or for none.
func (p *sipPort) ring() {
	wanted := p.wantedRing()
	if p.ringing != nil && p.ringing.rungFor == wanted && (p.served.AutoAnswer || !p.ringing.automatic) {
		return
	}
	p.stopRinging()
	g := p.line.legs[wanted]
	if g == nil {
		return
	}
	leg := p.newLeg()
	leg.rungFor, leg.automatic = wanted, p.served.AutoAnswer
	leg.onEvent = func(event sip.Event) { p.ringProgressed(leg, event) }
	invite := sip.Invite{
		To: p.name, From: &g.far, Callback: !g.kind.Routine(), AutoAnswer: leg.automatic,
		Redirects: p.line.divertGuard(policy.OrdinaryRank),
	}
	if !leg.automatic { // Alert-Info is also a way to ask for an answer
		invite.AlertInfo = g.attendance.AlertInfo
	}
	if leg.dial(p.phone, invite) != nil {
		p.line.followUp(policy.Declined{Phone: p.name, Call: wanted})
		return
	}
	g.follow(&leg.sipCall, p.name)
	p.ringing = leg
}

// wantedRing is the call that rings an idle phone, or one that is waiting and
// that the phone may take as a second call.
func (p *sipPort) wantedRing() policy.CallID {
	service := p.served
	if service.Ring != 0 {
		return service.Ring
	}
	// A leg that stands for a handset takes the call by a flash, unless it is on hold.
	if leg := p.carrier(); !service.Offered || leg == nil || (leg.handset && !leg.onHold()) {
		return 0
	}
	return service.Waiting
}

func (p *sipPort) stopRinging() {
	if p.ringing != nil {
		p.ringing.end(statusUnavailable)
		p.ringing = nil
	}
}

func (p *sipPort) ringProgressed(leg *phoneLeg, event sip.Event) {
	switch event.Kind {
	case sip.Answered:
		p.ringing, p.frozen = nil, true
		leg.answered, leg.onEvent = true, leg.handle
		p.add(leg)
		p.line.notify(policy.Took{Phone: p.name, Call: leg.rungFor, Unattended: leg.automatic})
		p.thaw()
		leg.reportHold()
	case sip.Ended:
		p.stopRinging()
		p.line.notify(policy.Declined{Phone: p.name, Call: leg.rungFor})
	}
}
