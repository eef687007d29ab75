package media

import (
	"errors"
	"net"
	"net/netip"
	"os"
	"time"
)

const (
	// maxPacket holds 240 ms of audio; RFC 3551 asks receivers for 200.
	maxPacket = 2047
	// maxReadFailures in a row mean that the socket, not a packet, is at fault.
	maxReadFailures = 100
)

// StreamConfig is the outcome of an SDP offer and answer.
type StreamConfig struct {
	// Remote is where packets go, and the only address they may come from.
	Remote netip.AddrPort
	// Codec is PCMU unless it is PCMA.
	Codec Codec
	// PayloadType marks the codec's packets.
	PayloadType uint8
	// EventType marks RFC 4733 events, or is 0. Events are passed over.
	EventType     uint8
	Send, Receive bool
}

// Stats counts a stream's packets.
type Stats struct {
	Sent       uint64
	SendErrors uint64 // refused by the operating system
	Overrun    uint64 // frames not sent because they came far ahead of real time

	Received  uint64 // well-formed, from the remote
	Reordered uint64 // overtaken by another, but in time
	Lost      uint64 // not there in time
	Discarded uint64 // duplicates, and packets that came too late
	Ignored   uint64 // malformed, too long, from a stranger, or while not receiving
}

// Stream is one call's RTP socket. Whatever feeds it, and however that changes,
// the far end sees one continuous stream. Its methods are safe for concurrent
// use, and none waits for the sink.
type Stream struct {
	conn     *net.UDPConn
	sender   *sender
	receiver *receiver
}

func newStream(c *Clock, conn *net.UDPConn) *Stream {
	s := &Stream{conn: conn, sender: newSender(c, conn), receiver: newReceiver()}
	go s.read()
	return s
}

// Port returns the local UDP port.
func (s *Stream) Port() uint16 {
	return s.conn.LocalAddr().(*net.UDPAddr).AddrPort().Port()
}

// Configure starts, changes or stops sending and receiving. A stream that
// sends fills with silence the times when nothing is written to it.
func (s *Stream) Configure(config StreamConfig) {
	ip, port := config.Remote.Addr().Unmap(), config.Remote.Port()
	config.Remote = netip.AddrPortFrom(ip, port)
	// SDP uses a null address or port to ask for no media.
	config.Send = config.Send && ip.IsValid() && !ip.IsUnspecified() && port != 0
	s.sender.configure(config)
	s.receiver.config.Store(&config)
}

// WriteFrame sends a frame at once, if the stream is configured to send.
func (s *Stream) WriteFrame(f *Frame) { s.sender.write(f) }

// Receive directs incoming audio to sink, or nowhere if it is nil. Frames come
// in order from the stream's own goroutine, under no lock.
func (s *Stream) Receive(sink Sink) { s.receiver.framer.sink.Store(&sink) }

// Stats returns the counts so far.
func (s *Stream) Stats() Stats {
	var stats Stats
	s.sender.report(&stats)
	s.receiver.report(&stats)
	return stats
}

// Close frees the port. A frame already on its way may still reach the sink.
func (s *Stream) Close() {
	s.sender.close()
	s.Receive(nil)
	_ = s.conn.Close() // fails only if closed already
}

func (s *Stream) read() {
	buffer := make([]byte, maxPacket+1) // the extra byte shows a packet cut short
	var deadline time.Time
	for failures := 0; ; {
		n, from, err := s.conn.ReadFromUDPAddrPort(buffer)
		switch {
		case err == nil:
			failures = 0
			s.receiver.accept(buffer[:n], from)
		case errors.Is(err, net.ErrClosed):
			return
		case errors.Is(err, os.ErrDeadlineExceeded):
			s.receiver.reorder.giveUp()
		default:
			// Windows reports an oversized packet as an error. A call outlives that.
			if failures++; failures > maxReadFailures {
				time.Sleep(FrameTime)
			}
		}
		if next := s.receiver.reorder.deadline(); !next.Equal(deadline) {
			deadline = next
			_ = s.conn.SetReadDeadline(deadline) // the next read reports a closed socket
		}
	}
}
