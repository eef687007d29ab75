package media

import (
	"errors"
	"net"
	"net/netip"
	"os"
	"time"

	"github.com/ata/ata/internal/netseam"
)

// maxReadFailures in a row mean that the socket, not a packet, is at fault.
const maxReadFailures = 100

// socket is a UDP port that reads itself.
type socket interface {
	packetWriter
	// serve starts to feed r, from one goroutine, until the socket is closed.
	serve(r reader)
	LocalAddr() net.Addr
	Close() error
}

// reader takes what a socket receives.
type reader struct {
	size   int // of the longest datagram; one that is longer comes cut to size+1
	accept func(datagram []byte, from netip.AddrPort)
	// expire is called whenever the time that due returns has come. Zero is never.
	due    func() time.Time
	expire func()
}

// awaitedSocket has a goroutine of its own, which waits for each datagram.
type awaitedSocket struct {
	netseam.Conn
	closed func() // optional
}

func (s awaitedSocket) serve(r reader) { go s.readLoop(r) }

func (s awaitedSocket) Close() error {
	err := s.Conn.Close()
	if err == nil && s.closed != nil {
		s.closed()
	}
	return err
}

func (s awaitedSocket) readLoop(r reader) {
	buffer := make([]byte, r.size+1)
	var deadline time.Time
	for failures := 0; ; {
		if next := r.due(); !next.Equal(deadline) {
			deadline = next
			_ = s.SetReadDeadline(deadline) // the read reports a closed socket
		}
		n, from, err := s.ReadFromUDPAddrPort(buffer)
		switch {
		case err == nil:
			failures = 0
			r.accept(buffer[:n], from)
		case errors.Is(err, net.ErrClosed):
			return
		case errors.Is(err, os.ErrDeadlineExceeded):
			r.expire()
		default:
			// Windows reports an oversized packet as an error. A call outlives that.
			if failures++; failures > maxReadFailures {
				time.Sleep(FrameTime)
			}
		}
	}
}
