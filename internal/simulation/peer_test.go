package simulation

import (
	"bytes"
	"log/slog"
	"net/netip"
	"slices"
	"sync/atomic"
	"time"

	"github.com/pion/rtp"

	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// peer is a SIP agent on a host of its own. It sends RTP only while it speaks,
// and no RTCP, so it is as quiet as a live phone can be.
type peer struct {
	world   *world
	host    *host
	agent   *sip.Agent
	account *sip.Account
	calls   []*call // that have not ended
}

type call struct {
	*sip.Call
	socket                    *socket
	remote                    netip.AddrPort
	began                     time.Time
	sequence                  uint16
	answered, ended, speaking bool
	voiced                    atomic.Int64
}

func (p *peer) start(addr string, account sip.AccountConfig, onCall func(*call)) {
	w, h := p.world, &host{network: p.world.network}
	agent, err := sip.Listen(sip.Options{Addr: netip.MustParseAddrPort(addr), Network: h, Logger: slog.New(slog.DiscardHandler)})
	w.must(err)
	p.host, p.agent, p.calls = h, agent, nil
	account.Server, account.KeepAlive, account.Dialect.Codecs = adapterAddr, -1, []string{"PCMU"}
	account.OnCall = func(incoming *sip.Call) {
		w.post(func() {
			if p.host == h {
				c := p.newCall()
				c.Call = incoming
				incoming.Handle(p.handler(c))
				onCall(c)
			}
		})
	}
	p.account, err = agent.AddAccount(account)
	w.must(err)
}

func (p *peer) powerOff() {
	if p.agent != nil {
		p.host.cut()
		_ = p.agent.Close(expired()) // nobody can answer its goodbyes
	}
}

func (p *peer) newCall() *call {
	c := &call{began: time.Now()}
	var err error
	c.socket, err = p.host.listen(netip.AddrPortFrom(p.agent.Addr().Addr(), 0), c.hear)
	p.world.must(err)
	p.calls = append(p.calls, c)
	return c
}

func (p *peer) place(invite sip.Invite) *call {
	c := p.newCall()
	invite.MediaPort = c.socket.addr.Port()
	c.Call = p.account.Dial(invite, p.handler(c))
	return c
}

func (p *peer) handler(c *call) func(sip.Event) {
	return func(e sip.Event) {
		p.world.post(func() {
			switch e.Kind {
			case sip.MediaChanged:
				c.remote = e.Media.Remote
			case sip.Answered:
				c.answered = true
			case sip.Ended:
				c.ended = true
				_ = c.socket.Close()
				p.calls = slices.DeleteFunc(p.calls, func(other *call) bool { return other == c })
			}
		})
	}
}

func (p *peer) hangUp() {
	for _, c := range p.calls {
		c.HangUp()
	}
}

func (p *peer) tick(frame bool) (busy bool) {
	for _, c := range p.calls {
		if busy = busy || c.speaking; c.speaking && frame && c.remote.IsValid() {
			c.sequence++
			header := rtp.Header{Version: 2, SSRC: 1, SequenceNumber: c.sequence, Timestamp: uint32(time.Since(c.began)/media.FrameTime) * media.FrameSamples}
			packet, err := (&rtp.Packet{Header: header, Payload: bytes.Repeat([]byte{voiceInULaw}, media.FrameSamples)}).Marshal()
			p.world.must(err)
			p.host.send(c.socket, c.remote, packet)
		}
	}
	return busy
}

func (c *call) answer() {
	c.answered = true
	c.Answer(c.socket.addr.Port())
}

func (c *call) hear(packet []byte) {
	const headerSize, quietest = 12, 0xc0
	if !slices.ContainsFunc(packet[headerSize:], func(code byte) bool { return code < 0x80 || code > quietest }) {
		c.voiced.Add(1)
	}
}

// centre is the network with everybody on it, the emergency centre included.
type centre struct {
	peer
	busy bool
}

func (c *centre) powerOn() {
	c.start(centreAddr, sip.AccountConfig{}, func(in *call) {
		w := c.world
		w.note("  the network gets a call to %s (busy: %t)", in.Callee(), c.busy)
		w.promises.emergencyAt = time.Now()
		if c.busy {
			in.Reject(486)
			return
		}
		in.answer()
		if in.Callee() == reportNumber && !w.promises.reportSince.IsZero() {
			w.promises.reportSince = time.Time{}
			w.tally["reports delivered"]++
		}
	})
}

func (c *centre) callFrom(number string) *call {
	return c.place(sip.Invite{To: lineNumber, From: &sip.Identity{Number: number}})
}

// deskPhone is a SIP phone with one line, whose handset dials *10.
type deskPhone struct{ peer }

func (p *deskPhone) powerOn() {
	p.start(deskAddr, sip.AccountConfig{Username: "desk", Password: deskPassword, Register: true}, (*call).Ring)
}

func (p *deskPhone) offered(c *call) bool { return !c.answered && c.Callee() == "desk" }

func (p *deskPhone) lift() {
	if p.ringing() {
		p.calls[len(p.calls)-1].answer()
	} else {
		p.dial("*10")
	}
}

func (p *deskPhone) dial(number string) {
	if len(p.calls) == 0 {
		p.place(sip.Invite{To: number})
	}
}

// settled reports whether the adapter has heard of all that the phone has done.
func (p *deskPhone) settled() bool {
	return !slices.ContainsFunc(p.calls, func(c *call) bool { return !c.answered && !p.offered(c) })
}

func (p *deskPhone) speak(on bool) {
	for _, c := range p.calls {
		c.speaking = on
	}
}

func (p *deskPhone) heard() (frames int64) {
	for _, c := range p.calls {
		frames += c.voiced.Load()
	}
	return frames
}

func (p *deskPhone) String() string { return "desk" }
func (p *deskPhone) onHook() bool   { return !p.offHook() }
func (p *deskPhone) ringing() bool  { return p.onHook() && len(p.calls) > 0 }
func (p *deskPhone) offHook() bool {
	return slices.ContainsFunc(p.calls, func(c *call) bool { return !p.offered(c) })
}
