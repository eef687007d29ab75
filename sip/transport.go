package sip

import (
	"net"
	"net/netip"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	transportUDP = "UDP"
	transportTCP = "TCP"
	transportTLS = "TLS"

	defaultPort    = 5060
	defaultTLSPort = 5061
)

// peer is the far end of a hop: all that is needed to send it a message.
type peer struct {
	transport string
	addr      netip.AddrPort
	expect    certificate // of a TLS server that we connect to
	// via is the other agent of the cluster that the peer reached, if it did not reach us.
	via netip.AddrPort
}

func (p peer) direct() peer {
	p.via = netip.AddrPort{}
	return p
}

func (p peer) reliable() bool { return p.transport != transportUDP }

// origin is what counts of a peer when it sends a request. A server may change
// between UDP and TCP, but neither can stand in for TLS.
func (p peer) origin() peer {
	if p.transport == transportTLS {
		return peer{transport: transportTLS, addr: p.addr}
	}
	return peer{transport: transportUDP, addr: p.addr}
}

func (p peer) String() string { return p.addr.String() }

// send is the one way out for every message. sipgo's timers call it too, so it
// must be safe off the queue.
func (a *Agent) send(to peer, msg sipgo.Message) error {
	data := []byte(msg.String())
	_, request := msg.(*sipgo.Request)
	if request { // a response goes back the way that has just worked
		to = a.wayTo(to)
	}
	if !to.reliable() || to.via.IsValid() {
		a.trace(true, to, data)
		a.capture(true, to, msg, data)
		return a.sendDatagram(to, data)
	}
	s, err := a.streamTo(to, request)
	if err == nil {
		a.trace(true, to, data)
		a.capture(true, to, msg, data)
		s.write(data)
	}
	return err
}

func (a *Agent) sendDatagram(to peer, data []byte) error {
	if to.via.IsValid() {
		a.sendThrough(to, data)
		return nil
	}
	_, err := a.udp.WriteToUDPAddrPort(data, to.addr)
	return err
}

// sendOnce sends a message that the peer's own retransmission will ask for again.
func (a *Agent) sendOnce(to peer, msg sipgo.Message) {
	if err := a.send(to, msg); err != nil {
		a.log.Debug("cannot send a SIP message", "to", to, "error", err)
	}
}

// onPacket is the one way in. A transport calls it in wire order, and gives up data.
func (a *Agent) onPacket(parser *sipgo.Parser, data []byte, from peer) {
	if msg := a.read(parser, data, from); msg != nil {
		a.postBounded(from, parsedSize(data), func() { a.dispatch(msg, from, nil) })
	}
}

// read traces and parses a message. It returns nil for one that is not valid.
func (a *Agent) read(parser *sipgo.Parser, data []byte, from peer) sipgo.Message {
	a.trace(false, from, data)
	msg, err := parser.ParseSIP(data)
	if err != nil {
		// The parser's error quotes the packet, which may hold secrets.
		a.warn(from, "ignored a packet that is not valid SIP", "bytes", len(data))
		return nil
	}
	a.capture(false, from, msg, data)
	msg.SetTransport(from.transport)
	msg.SetSource(from.addr.String())
	return msg
}

// literalPeer resolves a URI whose host is an IP address, for UDP.
func literalPeer(uri sipgo.Uri) (peer, bool) {
	ip, err := netip.ParseAddr(strings.Trim(uri.Host, "[]"))
	port := uint16(uri.Port)
	if port == 0 {
		port = defaultPort
	}
	p := peer{transport: transportUDP, addr: netip.AddrPortFrom(ip.Unmap(), port)}
	return p, err == nil && uri.Port >= 0 && uri.Port <= 0xffff
}

// advertised returns the address at which a peer can reach us, for Via,
// Contact and SDP. It is never a wildcard.
func (a *Agent) advertised(to peer) netip.AddrPort {
	local := a.localAddr(to)
	seen := local
	if state := a.lines.hops[to]; state != nil && state.mapped.IsValid() && state.mapped.Addr().Is4() == local.Addr().Is4() {
		seen = state.mapped
	}
	if !a.public.IsValid() || to.addr.Addr().IsLoopback() || a.public.Is4() != to.addr.Addr().Is4() {
		return seen
	}
	if to.reliable() {
		return netip.AddrPortFrom(a.public, seen.Port())
	}
	return netip.AddrPortFrom(a.public, local.Port()) // the port that is forwarded
}

// localAddr returns our end of the way to a peer. For a connection that we
// made, that is its own port, so that the server sends its requests down it.
func (a *Agent) localAddr(to peer) netip.AddrPort {
	local := a.addr
	if to.transport == transportTLS && a.tlsAddr.IsValid() {
		local = a.tlsAddr
	}
	if s := a.streams.find(to); s != nil && s.connection() != nil {
		local = addrOf(s.connection().LocalAddr())
	}
	ip := local.Addr()
	if ip.IsUnspecified() {
		ip = sourceAddr(to.addr)
	}
	return netip.AddrPortFrom(ip.WithZone(""), local.Port())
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
