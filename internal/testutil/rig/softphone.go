package rig

import (
	"fmt"
	"log/slog"
	"regexp"
	"slices"
	"strings"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/virtual"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// Softphone is a SIP peer of the adapter: a phone on a port, or a caller from outside.
type Softphone struct {
	// Incoming holds the calls that have rung it and no test has taken.
	Incoming Journal[*SoftCall]
	// Trace holds its messages, both ways.
	Trace Journal[sip.Trace]

	rig     *Rig
	host    *virtual.Host // nil on real sockets
	account *sip.Account
	clock   *media.Clock
	ports   *media.Ports
}

// Register starts the phone of a SIP port whose password is [Password], and waits until the adapter has it.
func (r *Rig) Register(port string) *Softphone {
	r.T.Helper()
	p := r.Softphone(sip.AccountConfig{Username: port, Password: Password, Register: true})
	r.Await(exchange.PortAttached, port)
	return p
}

// Softphone starts a peer whose server is the adapter.
func (r *Rig) Softphone(account sip.AccountConfig) *Softphone {
	r.T.Helper()
	p := &Softphone{rig: r, host: r.newVirtualHost(), clock: media.NewClock()}
	agent, err := sip.Listen(sip.Options{Addr: anyPort, Network: r.tap.on(p.host), Logger: slog.New(slog.DiscardHandler)})
	r.Must(err)
	p.ports = media.NewPorts(p.clock, anyPort.Addr(), 0, 0)
	p.ports.Network = seamOf(p.host)
	r.T.Cleanup(func() {
		r.CloseWithin(agent.Close)
		p.clock.Close()
	})
	agent.SetTrace(p.Trace.Add)
	account.Server = r.Adapter.SIPAddr().String()
	account.OnCall = func(incoming *sip.Call) {
		call := p.newCall()
		call.Call = incoming
		incoming.Handle(call.handle)
		incoming.Ring()
		p.Incoming.Add(call)
	}
	p.account, err = agent.AddAccount(account)
	r.Must(err)
	return p
}

// Freeze takes the phone off the network without a word. It needs the virtual network.
func (p *Softphone) Freeze() { p.host.Cut() }

// Dial calls a number or a service URN.
func (p *Softphone) Dial(number string) *SoftCall {
	call := p.newCall()
	invite := sip.Invite{To: number, MediaPort: call.stream.Port()}
	if strings.HasPrefix(number, "urn:") {
		invite.To, invite.ServiceURN = "unknown", number // the agent falls back on To
	}
	call.Call = p.account.Dial(invite, call.handle)
	return call
}

// Rings waits for a call.
func (p *Softphone) Rings() *SoftCall {
	p.rig.T.Helper()
	return takeFrom(p.rig, &p.Incoming, "the SIP phone rings", func(*SoftCall) bool { return true })
}

// Message waits for a message whose text holds all the given parts, in a call unless that is nil.
func (p *Softphone) Message(call *SoftCall, parts ...string) string {
	p.rig.T.Helper()
	return takeFrom(p.rig, &p.Trace, fmt.Sprintf("a SIP message holds %q", parts), func(m sip.Trace) bool {
		lacks := func(part string) bool { return !strings.Contains(m.Text, part) }
		return !slices.ContainsFunc(parts, lacks) && (call == nil || m.CallID == call.ID())
	}).Text
}

// Refer sends a REFER in a call that the phone dialled. The project's own agent
// never sends one, so it is made from the text of the call's ACK.
func (p *Softphone) Refer(call *SoftCall, target string) {
	p.rig.T.Helper()
	text := strings.Replace(p.ACK(call), "ACK ", "REFER ", 1)
	text = regexp.MustCompile(`CSeq: \d+ ACK`).ReplaceAllLiteralString(text, "CSeq: 1000 REFER\r\nRefer-To: <"+target+">")
	p.rig.SendSIP(p.rig.Socket(), []byte(strings.Replace(text, "branch=z9hG4bK", "branch=z9hG4bKrefer", 1)))
}

// ACK returns the ACK of the answer to a call, as against those of challenges.
func (p *Softphone) ACK(call *SoftCall) string {
	p.rig.T.Helper()
	answer := p.Message(call, "SIP/2.0 200", " INVITE\r\n")
	sequence := regexp.MustCompile(`CSeq: \d+ `).FindString(answer)
	return p.Message(call, sequence+"ACK")
}
