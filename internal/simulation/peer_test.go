package simulation

import (
	"slices"
	"time"

	"github.com/ata/ata/internal/testutil/virtual"
	"github.com/ata/ata/sip"
)

// centre is the network with everybody on it, the emergency centre included.
type centre struct {
	*virtual.Peer
	world *world
	busy  bool
}

func (c *centre) powerOn() {
	c.world.must(c.PowerOn(centreAddr, sip.AccountConfig{Server: adapterAddr}, func(in *virtual.Call) {
		w := c.world
		w.note("  the network gets a call to %s (busy: %t)", in.Callee(), c.busy)
		w.promises.emergencyAt = time.Now()
		if c.busy {
			in.Reject(486)
			return
		}
		in.Accept()
		if in.Callee() == reportNumber && !w.promises.reportSince.IsZero() {
			w.promises.reportSince = time.Time{}
			w.tally["reports delivered"]++
		}
	}))
}

func (c *centre) callFrom(number string) *virtual.Call {
	return c.Place(sip.Invite{To: lineNumber, From: &sip.Identity{Number: number}})
}

// deskPhone is a SIP phone with one line, whose handset dials *10.
type deskPhone struct {
	*virtual.Peer
	world *world
}

func (p *deskPhone) powerOn() {
	account := sip.AccountConfig{Server: adapterAddr, Username: "desk", Password: deskPassword, Register: true}
	p.world.must(p.PowerOn(deskAddr, account, (*virtual.Call).Ring))
}

func (p *deskPhone) offered(c *virtual.Call) bool { return !c.Answered && c.Callee() == "desk" }

func (p *deskPhone) lift() {
	if p.ringing() {
		p.Calls[len(p.Calls)-1].Accept()
	} else {
		p.dial("*10")
	}
}

func (p *deskPhone) dial(number string) {
	if len(p.Calls) == 0 {
		p.Place(sip.Invite{To: number})
	}
}

// settled reports whether the adapter has heard of all that the phone has done.
func (p *deskPhone) settled() bool {
	return !slices.ContainsFunc(p.Calls, func(c *virtual.Call) bool { return !c.Answered && !p.offered(c) })
}

func (p *deskPhone) speak(on bool) {
	for _, c := range p.Calls {
		c.Speaking = on
	}
}

func (p *deskPhone) heard() (frames int64) {
	for _, c := range p.Calls {
		frames += c.Heard()
	}
	return frames
}

func (p *deskPhone) hangUp()        { p.HangUp() }
func (p *deskPhone) String() string { return "desk" }
func (p *deskPhone) onHook() bool   { return !p.offHook() }
func (p *deskPhone) ringing() bool  { return p.onHook() && len(p.Calls) > 0 }
func (p *deskPhone) offHook() bool {
	return slices.ContainsFunc(p.Calls, func(c *virtual.Call) bool { return !p.offered(c) })
}
