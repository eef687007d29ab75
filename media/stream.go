package media

import (
	"net/netip"
	"time"
)

// maxPacket holds 240 ms of audio; RFC 3551 asks receivers for 200.
const maxPacket = 2047

// StreamConfig is the outcome of an SDP offer and answer.
type StreamConfig struct {
	// Remote is where packets go and should come from. Until it has been heard,
	// a far end behind NAT is followed to the address that it really sends from.
	Remote netip.AddrPort
	// Signaller, if known, is where the far end's signalling comes from. Behind
	// NAT its media is expected from there too.
	Signaller netip.Addr
	// Codec is PCMU unless it is PCMA.
	Codec Codec
	// PayloadType marks the codec's packets.
	PayloadType uint8
	// EventType marks RFC 4733 events, or is 0.
	EventType     uint8
	Send, Receive bool
	// Keys chooses how keys are sent. They are received in every way.
	Keys KeyMode
	// Suite is empty for plain RTP, or AES_CM_128_HMAC_SHA1_80 or _32. Each key is
	// the 30 raw bytes of a master key and salt; LocalKey protects what is sent.
	// If they are unusable, nothing is sent or received.
	Suite, LocalKey, RemoteKey string
	// Timeout is the silence after which [Hooks.Dead] is called, or 0 for never.
	Timeout time.Duration
}

// Hooks tell a stream's owner what happens on it. Any may be nil, and none may
// block. They are called under no lock of this package, from any goroutine,
// including those that call [Stream.Press] and [Stream.WriteFrame].
type Hooks struct {
	// Key is called once for each key received, in whatever way. '!' is a hook flash.
	Key func(key byte)
	// SignalledOnly keeps from Key the keys that come as sound, which anything
	// near an open microphone may make.
	SignalledOnly bool
	// SendKey is given each key that [KeysOutOfBand] cuts from the audio.
	SendKey func(key byte)
	// Dead is called when a receiving stream has had neither RTP nor RTCP for its
	// Timeout. Configure starts the wait again.
	Dead func()
	// Panicked takes the place of [Clock.OnPanic]'s report for a panic in this
	// stream's work, its sink's included.
	Panicked func(error)
}

// Stats counts a stream's packets.
type Stats struct {
	Sent       uint64
	SendErrors uint64 // refused by the operating system, or for want of a usable key
	Overrun    uint64 // frames not sent because they came far ahead of real time

	Received  uint64 // well-formed, from the remote
	Reordered uint64 // overtaken by another, but in time
	Lost      uint64 // not there in time
	Discarded uint64 // duplicates, and packets that came too late
	Ignored   uint64 // malformed, too long, from a stranger, or while not receiving

	Jitter time.Duration // between arrivals, as RFC 3550 defines it
}

// Stream is one call's RTP socket. Whatever feeds it, and however that changes,
// the far end sees one continuous stream. Its methods are safe for concurrent
// use, and none waits for the sink.
type Stream struct {
	conn     socket
	control  socket // for RTCP; nil if the next port was not free
	sender   *sender
	receiver *receiver
}

func newStream(c *Clock, conn, control socket) *Stream {
	s := &Stream{conn: conn, control: control, sender: newSender(c, conn)}
	s.receiver = newReceiver(s.sender)
	conn.serve(reader{maxPacket, s.receiver.accept, s.receiver.reorder.deadline, s.receiver.reorder.giveUp})
	if control != nil {
		control.serve(s.reportReader())
	}
	return s
}

// Port returns the local UDP port.
func (s *Stream) Port() uint16 { return portOf(s.conn) }

// Configure starts, changes or stops sending and receiving. A stream that
// sends fills with silence the times when nothing is written to it.
func (s *Stream) Configure(config StreamConfig) {
	config.Remote, config.Signaller = unmapped(config.Remote), config.Signaller.Unmap()
	config.Send = config.Send && reachable(config.Remote)
	s.receiver.configure(config)
}

func unmapped(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr().Unmap(), a.Port()) }

// reachable is false for the null address or port with which SDP asks for no media.
func reachable(a netip.AddrPort) bool {
	return a.Addr().IsValid() && !a.Addr().IsUnspecified() && a.Port() != 0
}

// Notify replaces the stream's hooks.
func (s *Stream) Notify(hooks Hooks) { s.receiver.framer.hooks.Store(&hooks) }

// Press takes a key that came by signalling as if the stream had received it:
// 0-9, *, #, A-D, or '!' for a hook flash, which has no tone. Anything else is
// ignored. It calls [Hooks.Key] before it returns, unless the same press has
// already arrived in another way.
func (s *Stream) Press(key byte) { s.receiver.framer.press(key) }

// WriteFrame sends a frame, if the stream is configured to send. It leaves at
// once unless it could be the start of a key that must be cut from the audio.
func (s *Stream) WriteFrame(f *Frame) {
	if key := s.sender.write(f); key != 0 {
		if hook := s.receiver.framer.hooks.Load().SendKey; hook != nil {
			hook(key)
		}
	}
}

// Receive directs incoming audio to sink, or nowhere if it is nil. Frames come
// in order and under no lock. A key comes as one tone, however it was sent.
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
	s.receiver.configure(StreamConfig{})
	s.receiver.framer.close()
	_ = s.conn.Close() // fails only if closed already
	if s.control != nil {
		_ = s.control.Close()
	}
}
