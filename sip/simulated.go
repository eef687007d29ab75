package sip

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
)

// listenSimulated starts an agent on [Options.Network], which has no streams.
func listenSimulated(opts Options) (*Agent, error) {
	socket, err := opts.Network.Listen(opts.Addr)
	if err != nil {
		return nil, fmt.Errorf("sip: %w", err)
	}
	opts.Addr = netip.AddrPortFrom(opts.Addr.Addr(), socket.LocalAddr().(*net.UDPAddr).AddrPort().Port())
	a := newAgent(opts, socket)
	a.dial = func(context.Context, netip.AddrPort) (net.Conn, error) { return nil, errors.ErrUnsupported }
	return a, nil
}
