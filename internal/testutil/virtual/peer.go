package virtual

import (
	"log/slog"
	"net/netip"
	"slices"
	"time"

	"github.com/ata/ata/sip"
)

var pcmu = sip.Dialect{Codecs: []string{"PCMU"}}

// Peer is a SIP agent on a host of its own. It sends RTP only when told to, and no
// RTCP, so it is as quiet as a live phone can be. It and its calls belong to the
// goroutine of its loop.
type Peer struct {
	Calls []*Call // that have not ended

	loop    *Loop
	network *Network
	host    *Host
	signals *rewriter
	agent   *sip.Agent
	account *sip.Account
}

// NewPeer returns a peer that is switched off.
func NewPeer(loop *Loop, network *Network) *Peer { return &Peer{loop: loop, network: network} }

// PowerOn starts the peer afresh at an address, with PCMU and no keep-alives.
func (p *Peer) PowerOn(addr string, account sip.AccountConfig, onCall func(*Call)) error {
	err := p.listen(addr)
	if err == nil {
		account.KeepAlive, account.Dialect, account.OnCall = -1, pcmu, p.receiver(onCall)
		p.account, err = p.agent.AddAccount(account)
	}
	return err
}

// PowerOnAsRegistrar is [Peer.PowerOn] for a server with which some users register.
func (p *Peer) PowerOnAsRegistrar(addr string, users []string, password string, onCall func(*Call)) error {
	if err := p.listen(addr); err != nil {
		return err
	}
	for _, user := range users {
		if _, err := p.agent.AddPhone(sip.PhoneConfig{User: user, Password: password, Dialect: pcmu, OnCall: p.receiver(onCall)}); err != nil {
			return err
		}
	}
	return nil
}

func (p *Peer) listen(addr string) (err error) {
	p.host, p.Calls = p.network.NewHost(), nil
	p.signals = &rewriter{host: p.host, requests: map[string]request{}}
	p.agent, err = sip.Listen(sip.Options{Addr: netip.MustParseAddrPort(addr), Network: p.signals, Logger: slog.New(slog.DiscardHandler)})
	return err
}

func (p *Peer) receiver(onCall func(*Call)) func(*sip.Call) {
	host := p.host
	return func(incoming *sip.Call) {
		p.loop.Post(func() {
			if p.host == host {
				c := p.newCall()
				c.Call = incoming
				incoming.Handle(p.handler(c))
				onCall(c)
			}
		})
	}
}

// PowerOff stops the peer without a word to anybody.
func (p *Peer) PowerOff() {
	if p.agent != nil {
		p.host.Cut()
		_ = p.agent.Close(Expired()) // nobody can answer its goodbyes
	}
}

func (p *Peer) newCall() *Call {
	c := &Call{Began: time.Now(), peer: p, signals: p.signals}
	var err error
	c.socket, err = p.host.ListenWith(netip.AddrPortFrom(p.agent.Addr().Addr(), 0), c.hear)
	if err != nil {
		panic(err) // the host picks the port
	}
	p.Calls = append(p.Calls, c)
	return c
}

// Place makes a call to a registrar's user, or else through the account's server.
func (p *Peer) Place(invite sip.Invite) *Call {
	c := p.newCall()
	c.Placed, invite.MediaPort = true, c.socket.addr.Port()
	if user, ok := p.agent.Phone(invite.To); ok {
		c.Call = user.Dial(invite, p.handler(c))
	} else {
		c.Call = p.account.Dial(invite, p.handler(c))
	}
	return c
}

func (p *Peer) handler(c *Call) func(sip.Event) {
	return func(e sip.Event) {
		p.loop.Post(func() {
			switch e.Kind {
			case sip.MediaChanged:
				c.remote = e.Media.Remote
			case sip.Ringing:
				c.Alerted = true
			case sip.Answered:
				c.Answered = true
			case sip.Ended:
				c.Ended = true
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
