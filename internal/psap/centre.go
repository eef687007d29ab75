// Package psap is a stand-in emergency centre for demonstrations and tests.
// It calls only the peers that it is told about.
package psap

import (
	"context"
	"log/slog"
	"net/netip"
	"sync/atomic"

	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// Calls beyond this many that nobody has taken with Next are refused.
const maxWaitingCalls = 64

// Options say where the centre listens.
type Options struct {
	Addr   netip.AddrPort
	Logger *slog.Logger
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
func Listen(options Options) (*Centre, error) {
	agent, err := sip.Listen(sip.Options{Addr: options.Addr, Logger: options.Logger})
	if err != nil {
		return nil, err
	}
	clock := media.NewClock()
	return &Centre{
		agent: agent, clock: clock, ports: media.NewPorts(clock, options.Addr.Addr(), 0, 0),
		incoming: make(chan *Call, maxWaitingCalls),
	}, nil
}

// Addr returns the centre's SIP address.
func (c *Centre) Addr() netip.AddrPort { return c.agent.Addr() }

// Connect makes a trunk to an adapter, whose calls to any number are taken.
func (c *Centre) Connect(adapter netip.AddrPort) error {
	trunk, err := c.agent.AddAccount(sip.AccountConfig{Name: "centre", Server: adapter.String(), OnCall: c.take})
	c.trunk.Store(trunk)
	return err
}

func (c *Centre) take(incoming *sip.Call) {
	call := c.newCall()
	call.sip = incoming
	incoming.Handle(call.handle)
	if call.stream == nil {
		incoming.Reject(503)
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
	call := c.newCall()
	if call.stream != nil {
		invite := sip.Invite{To: to, From: &from, MediaPort: call.stream.Port(), Callback: priority}
		call.sip = c.trunk.Load().Dial(invite, call.handle)
	}
	return call
}

// Close clears the calls, waiting for the far ends until ctx ends.
func (c *Centre) Close(ctx context.Context) error {
	defer c.clock.Close()
	return c.agent.Close(ctx)
}
