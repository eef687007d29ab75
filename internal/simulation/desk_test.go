package simulation

import (
	"slices"
	"strings"
	"time"

	"github.com/ata/ata/internal/testutil/virtual"
	"github.com/ata/ata/sip"
)

// deskPhone is a SIP phone that can hold a call and take a second. Its handset dials *10.
type deskPhone struct {
	*virtual.Peer
	phoneState
	world *world
	// obeys says whether it answers by itself when asked to.
	obeys bool
	legs  []*deskLeg
}

type deskLeg struct {
	*virtual.Call
	ear ear
	// unattended is set while it is up with nobody at the phone, which then sends the room's sound.
	unattended bool
	// asked is set if it was to answer by itself, whoever then did.
	asked   bool
	held    bool
	checked bool // its ringback has been
}

func (l *deskLeg) offered() bool   { return !l.Placed && !l.Answered }
func (l *deskLeg) listensIn() bool { return l.asked && l.Answered && !l.ClaimsCallback() }
func (l *deskLeg) inUse() bool     { return !l.offered() && !l.unattended && !l.held }

func (p *deskPhone) powerOn() {
	p.legs = nil
	account := sip.AccountConfig{Server: adapterAddr, Username: "desk", Password: password, Register: true}
	p.world.must(p.PowerOn(deskAddr, account, p.receive))
}

func (p *deskPhone) add(c *virtual.Call) *deskLeg {
	leg := &deskLeg{Call: c}
	c.Listen(leg.ear.hearPCMU)
	p.legs = append(p.legs, leg)
	return leg
}

func (p *deskPhone) receive(c *virtual.Call) {
	w, asked := p.world, strings.Contains(c.AlertInfo(), "autoanswer")
	free := !slices.ContainsFunc(p.legs, func(l *deskLeg) bool { return !l.Ended && !l.offered() && !l.unattended })
	leg := p.add(c)
	leg.asked = asked
	if asked && p.obeys && free {
		w.note("  desk answers by itself")
		leg.unattended = true
		leg.Accept()
		w.sing()
		return
	}
	leg.Ring()
	if !asked {
		w.checkSilence(p, signalTime)
	}
}

func (p *deskPhone) tick(frame bool) (busy bool) {
	p.legs = slices.DeleteFunc(p.legs, func(l *deskLeg) bool { return l.Ended })
	for _, leg := range p.legs {
		for _, h := range leg.ear.take() {
			if !leg.held {
				p.world.phoneHears(p, h)
			}
		}
		if leg.Alerted && !leg.checked {
			leg.checked = true
			p.world.checkRingback(leg.Callee())
		}
		switch {
		case !frame || !p.world.singing() || !leg.Answered || leg.held:
		case leg.unattended:
			leg.Say(soundPayloads[deskRoom])
		default:
			leg.Say(soundPayloads[deskHandset])
		}
	}
	return false
}

func (p *deskPhone) find(match func(*deskLeg) bool) *deskLeg {
	for _, leg := range slices.Backward(p.legs) {
		if !leg.Ended && match(leg) {
			return leg
		}
	}
	return nil
}

// lift answers a call, or takes over one that the phone has answered, or asks for dial tone.
func (p *deskPhone) lift() {
	p.liftedAt = time.Now()
	p.world.sing()
	if leg := p.find((*deskLeg).offered); leg != nil {
		leg.Accept()
	} else if leg := p.find(func(l *deskLeg) bool { return l.unattended }); leg != nil {
		leg.unattended = false
		leg.SendKey('5')
	} else {
		p.dial("*10")
	}
}

func (p *deskPhone) dial(number string) {
	if number == "*10" {
		p.liftedAt = time.Now()
	}
	if p.find((*deskLeg).inUse) == nil {
		p.world.noteDialled(p, number)
		if number == fireBrigade {
			number = pick(p.world, number, number, number+"#", "+81"+number)
		}
		p.add(p.Place(sip.Invite{To: number}))
	}
}

// toggleHold holds the call in use, or else resumes one.
func (p *deskPhone) toggleHold() {
	leg := p.find(func(l *deskLeg) bool { return l.Answered && l.inUse() })
	if leg == nil {
		leg = p.find(func(l *deskLeg) bool { return l.held })
	}
	if leg != nil && p.world.hold(leg.Call, "desk", &leg.held) {
		p.world.tally[phoneHolds]++
	}
}

// settled reports whether the adapter has heard of all that the phone has done.
func (p *deskPhone) settled() bool {
	return p.find(func(l *deskLeg) bool { return l.Placed && !l.Answered }) == nil
}

func (p *deskPhone) hangUp() {
	p.HangUp()
	p.legs = nil
	p.stopAsking()
}

func (p *deskPhone) String() string { return "desk" }
func (p *deskPhone) offHook() bool  { return p.find((*deskLeg).inUse) != nil }
func (p *deskPhone) onHook() bool   { return !p.offHook() }
func (p *deskPhone) ringing() bool  { return p.find((*deskLeg).offered) != nil }
