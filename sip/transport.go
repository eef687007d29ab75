package sip

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	transportUDP = "UDP"
	defaultPort  = 5060
	dnsTimeout   = 5 * time.Second

	// maxBacklog bounds the messages waiting for the queue. Past it they are
	// dropped, and their senders retransmit.
	maxBacklog = 16384
)

// peer is the far end of a hop: all that is needed to send it a message.
type peer struct {
	transport string
	addr      netip.AddrPort
}

func (p peer) String() string { return p.addr.String() }

// send is the one way out for every message. sipgo's timers call it too, so it
// must be safe off the queue.
func (a *Agent) send(to peer, msg sipgo.Message) error {
	_, err := a.udp.WriteToUDPAddrPort([]byte(msg.String()), to.addr)
	return err
}

// sendOnce sends a message that the peer's own retransmission will ask for again.
func (a *Agent) sendOnce(to peer, msg sipgo.Message) {
	if err := a.send(to, msg); err != nil {
		a.log.Debug("cannot send a SIP message", "to", to, "error", err)
	}
}

// receive is the one way in. A transport calls it in wire order.
func (a *Agent) receive(msg sipgo.Message, from peer) {
	if a.backlog.Add(1) > maxBacklog {
		a.backlog.Add(-1)
		return
	}
	msg.SetTransport(from.transport)
	msg.SetSource(from.addr.String())
	a.queue.post(func() {
		a.backlog.Add(-1)
		a.dispatch(msg, from)
	})
}

// resolve finds the peers that a URI names, best first, and calls done on the
// queue: at once if the host is an address.
func (a *Agent) resolve(uri sipgo.Uri, done func([]peer, error)) {
	if p, ok := literalPeer(uri); ok {
		done([]peer{p}, nil)
		return
	}
	network := "ip"
	if a.addr.Addr().Is4() {
		network = "ip4"
	}
	a.workers.Go(func() {
		ctx, cancel := context.WithTimeout(a.ctx, dnsTimeout)
		defer cancel()
		ips, err := net.DefaultResolver.LookupNetIP(ctx, network, uri.Host)
		if err != nil {
			err = fmt.Errorf("cannot find the address of %s: %w", uri.Host, err)
		}
		peers := make([]peer, len(ips))
		for i, ip := range ips {
			peers[i] = peerAt(ip, uri)
		}
		a.queue.post(func() { done(peers, err) })
	})
}

// literalPeer resolves a URI whose host is an IP address.
func literalPeer(uri sipgo.Uri) (peer, bool) {
	ip, err := netip.ParseAddr(strings.Trim(uri.Host, "[]"))
	return peerAt(ip, uri), err == nil && uri.Port >= 0 && uri.Port <= 0xffff
}

func peerAt(ip netip.Addr, uri sipgo.Uri) peer {
	port := uint16(uri.Port)
	if port == 0 {
		port = defaultPort
	}
	return peer{transportUDP, netip.AddrPortFrom(ip.Unmap(), port)}
}

// advertised returns the address at which a peer can reach us, for Via,
// Contact and SDP. It is never a wildcard.
func (a *Agent) advertised(to peer) netip.AddrPort {
	ip := a.addr.Addr()
	switch {
	case a.public.IsValid():
		ip = a.public
	case ip.IsUnspecified():
		ip = sourceAddr(to.addr)
	}
	return netip.AddrPortFrom(ip.WithZone(""), a.addr.Port())
}

// sourceAddr asks the routing table which of our addresses leads to dst.
// Connecting a UDP socket sends nothing.
func sourceAddr(dst netip.AddrPort) netip.Addr {
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(dst))
	if err != nil {
		// With no route, the message that holds this address will not leave either.
		return netip.AddrFrom4([4]byte{127, 0, 0, 1})
	}
	defer func() { _ = conn.Close() }()
	return conn.LocalAddr().(*net.UDPAddr).AddrPort().Addr().Unmap()
}

// link presents a peer to a sipgo transaction as its connection.
type link struct {
	agent *Agent
	peer  peer
}

func (l link) WriteMsg(msg sipgo.Message) error { return l.agent.send(l.peer, msg) }
func (l link) LocalAddr() net.Addr              { return net.UDPAddrFromAddrPort(l.agent.addr) }
func (link) Ref(int) int                        { return 1 }
func (link) TryClose() (int, error)             { return 1, nil }
func (link) Close() error                       { return nil }
