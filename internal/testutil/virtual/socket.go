package virtual

import (
	"net"
	"net/netip"
	"os"
	"sync"
	"time"
)

type parcel struct {
	data []byte
	from netip.AddrPort
}

// Socket is a datagram socket on a [Host].
type Socket struct {
	host     *Host
	addr     netip.AddrPort
	ear      func([]byte) // if set, it takes the place of reading
	inbox    chan parcel
	closed   chan struct{}
	closing  sync.Once
	deadline time.Time // only the reader uses it
}

// ReadFromUDPAddrPort waits for a datagram.
func (s *Socket) ReadFromUDPAddrPort(buf []byte) (int, netip.AddrPort, error) {
	var expired <-chan time.Time
	if !s.deadline.IsZero() {
		timer := time.NewTimer(time.Until(s.deadline))
		defer timer.Stop()
		expired = timer.C
	}
	select {
	case p := <-s.inbox:
		return copy(buf, p.data), p.from, nil
	case <-expired:
		return 0, netip.AddrPort{}, os.ErrDeadlineExceeded
	case <-s.closed:
		return 0, netip.AddrPort{}, net.ErrClosed
	}
}

// WriteToUDPAddrPort sends a datagram, which the weather may lose.
func (s *Socket) WriteToUDPAddrPort(data []byte, to netip.AddrPort) (int, error) {
	s.host.network.send(s, to, data)
	return len(data), nil
}

// SetReadDeadline limits the reads that begin after it.
func (s *Socket) SetReadDeadline(t time.Time) error {
	s.deadline = t
	return nil
}

// LocalAddr returns where the socket listens.
func (s *Socket) LocalAddr() net.Addr { return net.UDPAddrFromAddrPort(s.addr) }

// Close frees the address, and ends a read that waits.
func (s *Socket) Close() error {
	s.closing.Do(func() { close(s.closed) })
	s.host.network.mu.Lock()
	defer s.host.network.mu.Unlock()
	if s.host.network.sockets[s.addr] == s {
		delete(s.host.network.sockets, s.addr)
	}
	return nil
}
