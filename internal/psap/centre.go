// Package psap is a stand-in emergency centre for demonstrations and tests.
// A test drives a [Centre] call by call. A [Network] runs one by itself, and is
// also the registrar and exchange of a tester's lines and softphones. Both call
// only peers that have registered or that they are told about.
package psap

import (
	"context"
	"log/slog"
	"net/netip"
	"sync/atomic"

	"github.com/ata/ata/internal/netseam"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// Calls beyond this many that nobody has taken with Next are refused.
const maxWaitingCalls = 64

// Options say where the centre listens.
type Options struct {
	Addr       netip.AddrPort
	PublicAddr netip.Addr // advertised in place of Addr, if set
	// FirstPort and LastPort bound the RTP ports. Zero lets the system choose.
	FirstPort, LastPort uint16
	Logger              *slog.Logger
	// Network, if set, takes the place of the operating system's UDP.
	Network netseam.Network
}

// Centre takes and places calls.
type Centre struct {
	agent    *sip.Agent
	clock    *media.Clock
	ports    *media.Ports
	trunk    atomic.Pointer[sip.Account]
	incoming chan *Call
}

// Listen starts a centre.
func Listen(options Options) (*Centre, error) { return listen(options, nil) }

func listen(options Options, guests func(user string) (sip.PhoneConfig, bool)) (*Centre, error) {
	agent, err := sip.Listen(sip.Options{Addr: options.Addr, PublicAddr: options.PublicAddr, Logger: options.Logger, Guests: guests, Network: options.Network})
	if err != nil {
		return nil, err
	}
	clock := media.NewClock()
	ports := media.NewPorts(clock, options.Addr.Addr(), options.FirstPort, options.LastPort)
	ports.Network = options.Network
	return &Centre{agent: agent, clock: clock, ports: ports, incoming: make(chan *Call, maxWaitingCalls)}, nil
}

// Addr returns the centre's SIP address.
func (c *Centre) Addr() netip.AddrPort { return c.agent.Addr() }

// Connect makes a trunk to an adapter, whose calls to any number are taken.
func (c *Centre) Connect(adapter netip.AddrPort) error {
	trunk, err := c.agent.AddAccount(sip.AccountConfig{Name: "centre", Server: adapter.String(), OnCall: c.take})
	c.trunk.Store(trunk)
	return err
}

// adopt gives an incoming call its audio, or refuses it and says why.
func (c *Centre) adopt(incoming *sip.Call) (*Call, error) {
	call := c.newCall()
	if call.stream == nil {
		incoming.Reject(503)
		return nil, call.err
	}
	call.sip = incoming
	incoming.Handle(call.handle)
	return call, nil
}

func (c *Centre) take(incoming *sip.Call) {
	call, err := c.adopt(incoming)
	if err != nil {
		return
	}
	select {
	case c.incoming <- call:
	default:
		incoming.Reject(486)
	}
}

// Next waits for an incoming call.
func (c *Centre) Next(ctx context.Context) (*Call, error) {
	select {
	case call := <-c.incoming:
		return call, nil
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

// Dial calls a number over the trunk that Connect made. With priority the call
// claims to be a callback.
func (c *Centre) Dial(to string, from sip.Identity, priority bool) *Call {
	return c.place(c.trunk.Load(), sip.Invite{To: to, From: &from, Callback: priority})
}

// dialler is a trunk or a registered phone.
type dialler interface {
	Dial(sip.Invite, func(sip.Event)) *sip.Call
}

func (c *Centre) place(via dialler, invite sip.Invite) *Call {
	call := c.newCall()
	if call.stream != nil {
		invite.MediaPort = call.stream.Port()
		call.sip = via.Dial(invite, call.handle)
	}
	return call
}

// Close clears the calls, waiting for the far ends until ctx ends.
func (c *Centre) Close(ctx context.Context) error {
	defer c.clock.Close()
	return c.agent.Close(ctx)
}
