package virtual

import (
	"log/slog"
	"net/netip"
	"slices"
	"time"

	"github.com/ata/ata/sip"
)

// Peer is a SIP agent on a host of its own. It sends RTP only while it speaks,
// and no RTCP, so it is as quiet as a live phone can be. It and its calls belong
// to the goroutine of its loop, which must be given [Peer.Tick].
type Peer struct {
	Calls []*Call // that have not ended

	loop    *Loop
	network *Network
	host    *Host
	agent   *sip.Agent
	account *sip.Account
}

// NewPeer returns a peer that is switched off.
func NewPeer(loop *Loop, network *Network) *Peer { return &Peer{loop: loop, network: network} }

// PowerOn starts the peer afresh at an address, with PCMU and no keep-alives.
func (p *Peer) PowerOn(addr string, account sip.AccountConfig, onCall func(*Call)) error {
	host := p.network.NewHost()
	agent, err := sip.Listen(sip.Options{Addr: netip.MustParseAddrPort(addr), Network: host, Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	p.host, p.agent, p.Calls = host, agent, nil
	account.KeepAlive, account.Dialect.Codecs = -1, []string{"PCMU"}
	account.OnCall = func(incoming *sip.Call) {
		p.loop.Post(func() {
			if p.host == host {
				c := p.newCall()
				c.Call = incoming
				incoming.Handle(p.handler(c))
				onCall(c)
			}
		})
	}
	p.account, err = agent.AddAccount(account)
	return err
}

// PowerOff stops the peer without a word to anybody.
func (p *Peer) PowerOff() {
	if p.agent != nil {
		p.host.Cut()
		_ = p.agent.Close(Expired()) // nobody can answer its goodbyes
	}
}

func (p *Peer) newCall() *Call {
	c := &Call{Began: time.Now()}
	var err error
	c.socket, err = p.host.ListenWith(netip.AddrPortFrom(p.agent.Addr().Addr(), 0), c.hear)
	if err != nil {
		panic(err) // the host picks the port
	}
	p.Calls = append(p.Calls, c)
	return c
}

// Place makes a call through the account's server.
func (p *Peer) Place(invite sip.Invite) *Call {
	c := p.newCall()
	invite.MediaPort = c.socket.addr.Port()
	c.Call = p.account.Dial(invite, p.handler(c))
	return c
}

func (p *Peer) handler(c *Call) func(sip.Event) {
	return func(e sip.Event) {
		p.loop.Post(func() {
			switch e.Kind {
			case sip.MediaChanged:
				c.remote = e.Media.Remote
			case sip.Answered:
				c.Answered = true
			case sip.Ended:
				c.Ended = true
				_ = c.socket.Close()
				p.Calls = slices.DeleteFunc(p.Calls, func(other *Call) bool { return other == c })
			}
		})
	}
}

// HangUp ends every call.
func (p *Peer) HangUp() {
	for _, c := range p.Calls {
		c.HangUp()
	}
}

// Tick sends the voice of each call that is speaking.
func (p *Peer) Tick(frame bool) (busy bool) {
	for _, c := range p.Calls {
		busy = busy || c.Speaking
		if c.Speaking && frame && c.remote.IsValid() {
			c.speak()
		}
	}
	return busy
}
