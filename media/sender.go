package media

import (
	"math/rand/v2"
	"net/netip"
	"sync"
	"time"

	"github.com/pion/rtp"
)

const (
	rtpVersion    = 2
	rtpHeaderSize = 12

	// feedTimeout is how long a feed may pause before silence takes its place. It
	// outlasts a relayed stream's wait for a late packet.
	feedTimeout = 200 * time.Millisecond
	// maxLead is how far a feed may run ahead of real time. More would only
	// become delay at the far end.
	maxLead = 2 * maxCatchUp
)

type packetWriter interface {
	WriteToUDPAddrPort([]byte, netip.AddrPort) (int, error)
}

// sender makes one RTP stream of written frames and, between them, silence.
type sender struct {
	owner *keyMerger // has the stream's hooks
	clock *Clock
	conn  packetWriter

	mu      sync.Mutex
	config  StreamConfig
	closed  bool
	header  rtp.Header // of the next packet
	due     time.Time  // the moment that header.Timestamp stands for
	fed     time.Time  // when a frame was last written
	filling bool       // the last packet was the clock's silence
	payload [FrameSamples]byte
	packet  [rtpHeaderSize + FrameSamples + maxTagSize]byte
	cutter  keyCutter
	cipher  cipher

	sent, failed, overrun uint64
	reported              uint64 // sent, at the last RTCP report
	octets                uint32
}

func newSender(c *Clock, conn packetWriter) *sender {
	return &sender{clock: c, conn: conn, header: rtp.Header{
		Version:        rtpVersion,
		Marker:         true,
		SSRC:           rand.Uint32(),
		SequenceNumber: rand.N[uint16](1 << 15),
		Timestamp:      rand.Uint32(),
	}}
}

func (s *sender) configure(config StreamConfig) {
	s.mu.Lock()
	defer s.mu.Unlock()
	resumed := !s.config.Send
	if !config.Send || config.keyMode() != s.config.keyMode() {
		s.stopCutting()
	}
	if s.config = config; !config.Send || s.closed {
		s.config.Send = false
		s.clock.Remove(s)
		return
	}
	if resumed {
		s.fed = time.Time{}
		s.limitLag(time.Now(), 0)
	}
	s.clock.Add(s)
}

// stopCutting leaves no key pressed at the far end.
func (s *sender) stopCutting() {
	s.endKey()
	s.cutter = keyCutter{}
}

func (s *sender) redirect(to netip.AddrPort) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.config.Remote = to
}

func (s *sender) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stopCutting()
	s.closed, s.config.Send = true, false
	s.clock.Remove(s)
}

// write returns a key that the caller must signal, or 0.
func (s *sender) write(f *Frame) (signal byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.config.Send {
		return 0
	}
	now := time.Now()
	s.fed, s.filling = now, false
	if s.due.Sub(now) > maxLead {
		s.overrun++
		return 0
	}
	s.limitLag(now, maxCatchUp+time.Duration(s.cutter.held)*FrameTime)
	return s.send(f)
}

// Tick sends silence unless a feed is at work or has already covered this time.
func (s *sender) Tick() {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	if !s.config.Send || s.fed.Add(feedTimeout).After(now) || s.due.Sub(now) >= FrameTime {
		return
	}
	s.releaseHeld()
	s.stopCutting()
	if s.filling {
		s.limitLag(now, maxCatchUp) // a late clock makes up the rest
	} else {
		s.limitLag(now, 0)
	}
	s.filling = true
	s.sendAudio(&silentFrame)
}

// limitLag moves the timestamp on, by whole frames, over time for which nothing
// was sent, until it is about lag behind now.
func (s *sender) limitLag(now time.Time, lag time.Duration) {
	if s.due.IsZero() {
		s.due = now
	}
	if skipped := (now.Sub(s.due) - lag).Truncate(FrameTime); skipped > 0 {
		s.advance(skipped)
		s.header.Marker = true
	}
}

func (s *sender) advance(d time.Duration) {
	s.header.Timestamp += uint32(d / sampleTime)
	s.due = s.due.Add(d)
}

func (s *sender) sendAudio(f *Frame) {
	s.config.Codec.law().encode(&s.payload, f)
	s.transmit(s.config.PayloadType, s.header.Timestamp, s.payload[:])
	s.advance(FrameTime)
}

func (s *sender) transmit(payloadType uint8, timestamp uint32, payload []byte) {
	packet := rtp.Packet{Header: s.header, Payload: payload}
	packet.PayloadType, packet.Timestamp = payloadType, timestamp
	if s.put(&packet) == nil {
		s.sent++
		s.octets += uint32(len(payload))
	} else {
		s.failed++
	}
	s.header.SequenceNumber++
	s.header.Marker = false
}

func (s *sender) put(packet *rtp.Packet) error {
	n, err := packet.MarshalTo(s.packet[:])
	if err != nil {
		return err
	}
	datagram, err := s.cipher.apply(sealRTP, s.config.Suite, s.config.LocalKey, s.packet[:n])
	if err != nil {
		return err
	}
	_, err = s.conn.WriteToUDPAddrPort(datagram, s.config.Remote)
	return err
}

func (s *sender) report(stats *Stats) {
	s.mu.Lock()
	defer s.mu.Unlock()
	stats.Sent, stats.SendErrors, stats.Overrun = s.sent, s.failed, s.overrun
}
