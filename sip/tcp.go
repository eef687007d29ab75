package sip

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"
)

// Limits on the connections that others make. Ours are not counted, so a
// flood cannot keep a line from its server.
const (
	maxAccepted          = 8192
	maxAcceptedPerSource = 1024
	// maxStrangers bounds those on which no line's server or phone has been
	// recognised yet. One more displaces the oldest, so they keep nobody out.
	maxStrangers = 1024
)

var (
	errNoConnection = errors.New("its connection has closed")
	errDisplaced    = errors.New("too many connections are open that have shown no credentials")
)

// streamTable holds the open connections. It is safe off the queue.
type streamTable struct {
	mu        sync.Mutex
	byPeer    map[peer]*stream
	bySource  map[netip.Addr]int
	accepted  int
	strangers []*stream // the oldest first
}

func (t *streamTable) find(p peer) *stream {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.byPeer[p]
}

// admit adds an accepted connection, unless that would pass a limit.
func (t *streamTable) admit(s *stream) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	source := s.peer.addr.Addr()
	if t.accepted >= maxAccepted || t.bySource[source] >= maxAcceptedPerSource {
		return false
	}
	t.accepted++
	t.bySource[source]++
	t.byPeer[s.peer] = s
	if t.strangers = append(t.strangers, s); len(t.strangers) > maxStrangers {
		t.strangers[0].end(errDisplaced)
		t.dropStranger(t.strangers[0])
	}
	return true
}

// vouchFor notes that a peer is a line's server or a phone.
func (t *streamTable) vouchFor(p peer) {
	if !p.reliable() {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if s := t.byPeer[p]; s != nil && !s.known.Swap(true) {
		t.dropStranger(s)
	}
}

func (t *streamTable) dropStranger(s *stream) {
	t.strangers = slices.DeleteFunc(t.strangers, func(other *stream) bool { return other == s })
}

func (t *streamTable) remove(s *stream) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.byPeer[s.peer] == s {
		delete(t.byPeer, s.peer)
	}
	if !s.dialled {
		t.accepted--
		t.dropStranger(s)
		count(t.bySource, []netip.Addr{s.peer.addr.Addr()}, -1)
	}
}

// streamTo returns the connection to a peer. Only a request opens a new one,
// and over TLS only to a peer whose certificate we know how to check.
func (a *Agent) streamTo(p peer, request bool) (*stream, error) {
	t := &a.streams
	t.mu.Lock()
	defer t.mu.Unlock()
	s := t.byPeer[p]
	if s == nil {
		if !request || a.stopped() || p.transport == transportTLS && p.expect.name == "" {
			return nil, errNoConnection
		}
		s = a.newStream(p, true)
		t.byPeer[p] = s
		a.workers.Go(s.dial)
	}
	if request {
		s.requested.Store(true)
	}
	return s, nil
}

func (a *Agent) dialTCP(ctx context.Context, to netip.AddrPort) (net.Conn, error) {
	var dialer net.Dialer
	if ip := a.addr.Addr(); !ip.IsUnspecified() {
		dialer.LocalAddr = net.TCPAddrFromAddrPort(netip.AddrPortFrom(ip, 0))
	}
	return dialer.DialContext(ctx, "tcp", to.String())
}

func listenTCP(addr netip.AddrPort) (net.Listener, error) {
	network := "tcp"
	if addr.Addr().Unmap().Is4() {
		network = "tcp4"
	}
	return net.Listen(network, addr.String())
}

// listenBoth opens one port for UDP and TCP. A port that the system picks for
// the one may be taken for the other, so it asks again.
func listenBoth(addr netip.AddrPort) (*net.UDPConn, net.Listener, error) {
	const tries = 20
	for try := 1; ; try++ {
		udp, err := listenUDP(addr)
		if err != nil {
			return nil, nil, err
		}
		tcp, err := listenTCP(netip.AddrPortFrom(addr.Addr(), addrOf(udp.LocalAddr()).Port()))
		if err == nil {
			return udp, tcp, nil
		}
		_ = udp.Close()
		if addr.Port() != 0 || try == tries {
			return nil, nil, err
		}
	}
}

func addrOf(addr net.Addr) netip.AddrPort {
	parsed, _ := netip.ParseAddrPort(addr.String()) // an IP socket's always parses
	return netip.AddrPortFrom(parsed.Addr().Unmap(), parsed.Port())
}

// accept serves a listener until the agent stops: with TLS, unless secure is nil.
func (a *Agent) accept(listener net.Listener, secure *tls.Config) {
	a.workers.Go(func() {
		<-a.ctx.Done()
		_ = listener.Close()
	})
	a.workers.Go(func() {
		a.awaitReady()
		for {
			socket, err := listener.Accept()
			if errors.Is(err, net.ErrClosed) {
				return
			}
			if err != nil {
				a.warn(peer{}, "cannot accept a SIP connection", "error", err)
				time.Sleep(readErrorPause)
				continue
			}
			a.adopt(socket, secure)
		}
	})
}

func (a *Agent) adopt(socket net.Conn, secure *tls.Config) {
	from, conn := peer{transport: transportTCP, addr: addrOf(socket.RemoteAddr())}, socket
	if secure != nil {
		from.transport, conn = transportTLS, tls.Server(socket, secure)
	}
	s := a.newStream(from, false)
	if !a.streams.admit(s) {
		a.warn(from, "refused a connection: too many are open",
			"limit", fmt.Sprintf("%d, and %d from one address", maxAccepted, maxAcceptedPerSource))
		s.end(nil)
		_ = socket.Close()
		return
	}
	a.workers.Go(func() { s.serve(socket, conn) })
}

// onStreamEnd tells those who depended on a connection. It leaves the table
// only now, so every request that is still unanswered was sent on this one.
func (a *Agent) onStreamEnd(s *stream, cause error) {
	a.streams.remove(s)
	if a.stopped() {
		return
	}
	var handshake *handshakeError
	if errors.Is(cause, errFraming) || errors.Is(cause, errSlowPeer) || errors.Is(cause, errDisplaced) ||
		!s.dialled && errors.As(cause, &handshake) {
		a.warn(s.peer, "closed a SIP connection", "reason", cause)
	}
	wasOpen := s.dialled && s.connection() != nil
	if state := a.lines.hops[s.peer]; state != nil && wasOpen {
		state.onDisconnect()
	}
	if !s.requested.Load() {
		return
	}
	var stranded []*clientTx
	for _, t := range a.clients {
		if t.peer == s.peer && !t.final {
			stranded = append(stranded, t)
		}
	}
	for _, t := range stranded {
		switch {
		case t.heard: // the final response may yet come on a connection that the peer makes
			new(timer).set(&a.queue, transactionTimeout, func() { t.fail(cause) })
		case wasOpen && t.resend(): // a connection often proves dead only when it is next used
		default:
			t.fail(cause)
		}
	}
}
