package virtual

import (
	"bytes"
	"io"
	"net"
	"net/netip"
	"os"
	"sync"
	"time"
)

// streamWindow is how much may be written and not yet read before a write waits.
const streamWindow = 256 << 10

// stream is one end of a connection. It has no delay and knows no weather, but
// once either host is cut nothing crosses it, not even its closing.
type stream struct {
	host    *Host
	addr    netip.AddrPort
	far     *stream
	changed *sync.Cond // both ends share it; its lock is the network's, and guards the rest

	unread          bytes.Buffer
	closed          bool
	readBy, writeBy deadline
}

type deadline struct {
	at    time.Time
	timer *time.Timer
}

func (d *deadline) passed() bool { return !d.at.IsZero() && !time.Now().Before(d.at) }

func (s *stream) severed() bool { return s.host.dead || s.far.host.dead }

func (s *stream) Read(buf []byte) (int, error) {
	s.changed.L.Lock()
	defer s.changed.L.Unlock()
	for ; ; s.changed.Wait() {
		switch {
		case s.closed:
			return 0, net.ErrClosed
		case s.readBy.passed():
			return 0, os.ErrDeadlineExceeded
		case s.severed():
		case s.unread.Len() > 0:
			s.changed.Broadcast()
			return s.unread.Read(buf)
		case s.far.closed:
			return 0, io.EOF
		}
	}
}

func (s *stream) Write(data []byte) (int, error) {
	s.changed.L.Lock()
	defer s.changed.L.Unlock()
	for ; ; s.changed.Wait() {
		switch {
		case s.closed:
			return 0, net.ErrClosed
		case s.writeBy.passed():
			return 0, os.ErrDeadlineExceeded
		case s.far.closed && !s.severed():
			return len(data), nil // as with TCP, it is the next read that finds out
		case s.far.unread.Len() < streamWindow:
			s.changed.Broadcast()
			return s.far.unread.Write(data)
		}
	}
}

func (s *stream) Close() error {
	s.changed.L.Lock()
	defer s.changed.L.Unlock()
	s.closed = true
	s.changed.Broadcast()
	return nil
}

func (s *stream) LocalAddr() net.Addr  { return net.TCPAddrFromAddrPort(s.addr) }
func (s *stream) RemoteAddr() net.Addr { return net.TCPAddrFromAddrPort(s.far.addr) }

func (s *stream) SetDeadline(t time.Time) error      { return s.limit(t, &s.readBy, &s.writeBy) }
func (s *stream) SetReadDeadline(t time.Time) error  { return s.limit(t, &s.readBy) }
func (s *stream) SetWriteDeadline(t time.Time) error { return s.limit(t, &s.writeBy) }

func (s *stream) limit(t time.Time, deadlines ...*deadline) error {
	s.changed.L.Lock()
	defer s.changed.L.Unlock()
	for _, d := range deadlines {
		if d.timer != nil {
			d.timer.Stop()
		}
		*d = deadline{at: t}
		if !t.IsZero() {
			d.timer = time.AfterFunc(time.Until(t), s.wake)
		}
	}
	return nil
}

func (s *stream) wake() {
	s.changed.L.Lock()
	defer s.changed.L.Unlock()
	s.changed.Broadcast()
}
