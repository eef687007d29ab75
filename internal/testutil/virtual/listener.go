package virtual

import (
	"context"
	"net"
	"net/netip"
	"sync"
	"syscall"
)

// backlog is how many connections may wait to be accepted.
const backlog = 128

type listener struct {
	host    *Host
	addr    netip.AddrPort
	waiting chan *stream
	closed  chan struct{}
	closing sync.Once
}

// ListenStream takes connections as a TCP listener does. Port 0 stands for a free port.
func (h *Host) ListenStream(addr netip.AddrPort) (net.Listener, error) {
	n := h.network
	n.mu.Lock()
	defer n.mu.Unlock()
	l := &listener{host: h, addr: n.withPort(addr), waiting: make(chan *stream, backlog), closed: make(chan struct{})}
	if old := n.listeners[l.addr]; old != nil && !old.host.dead {
		return nil, syscall.EADDRINUSE
	}
	n.listeners[l.addr] = l
	return l, nil
}

// DialContext connects to an IP address and port, as [net.Dialer.DialContext] does over TCP.
func (h *Host) DialContext(_ context.Context, _, address string) (net.Conn, error) {
	to, err := netip.ParseAddrPort(address)
	if err != nil {
		return nil, err
	}
	n := h.network
	n.mu.Lock()
	defer n.mu.Unlock()
	l := n.listeners[to]
	switch {
	case l == nil:
		return nil, syscall.ECONNREFUSED
	case h.dead || l.host.dead:
		return nil, syscall.EHOSTUNREACH
	}
	near := &stream{host: h, addr: n.withPort(netip.AddrPortFrom(to.Addr(), 0)), changed: sync.NewCond(&n.mu)}
	near.far = &stream{host: l.host, addr: to, far: near, changed: near.changed}
	select {
	case l.waiting <- near.far:
		return near, nil
	default:
		return nil, syscall.ECONNREFUSED
	}
}

func (l *listener) Accept() (net.Conn, error) {
	select {
	case s := <-l.waiting:
		return s, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *listener) Addr() net.Addr { return net.TCPAddrFromAddrPort(l.addr) }

func (l *listener) Close() error {
	l.closing.Do(func() { close(l.closed) })
	n := l.host.network
	n.mu.Lock()
	if n.listeners[l.addr] == l {
		delete(n.listeners, l.addr)
	}
	n.mu.Unlock()
	for {
		select {
		case unaccepted := <-l.waiting:
			_ = unaccepted.Close()
		default:
			return nil
		}
	}
}
