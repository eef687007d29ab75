package media

import (
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pion/rtp"
)

// RTCP that shares the port looks like RTP of these types (RFC 5761).
const firstRTCPType, lastRTCPType = 64, 95

// receiver checks datagrams and passes them through reorder to framer.
type receiver struct {
	sender            *sender // follows the far end's real address
	received, ignored atomic.Uint64

	mu          sync.Mutex
	config      StreamConfig
	cipher      cipher
	latch       latch
	reception   reception
	reportsFrom netip.AddrPort
	watchdog    watchdog

	// The rest belongs to the goroutine that reads RTP.
	parsed  rtp.Packet // reused, so that header extensions allocate nothing
	source  sourceID
	reorder reorder
	framer  framer
}

// sourceID tells apart runs of packets whose numbering is unrelated.
type sourceID struct {
	address netip.AddrPort
	ssrc    uint32
}

// packet is what matters of an RTP packet once it has been accepted.
type packet struct {
	sequence  uint16
	timestamp uint32
	law       *law // nil if the payload is not audio
	event     bool
	marker    bool
	payload   []byte
}

func newReceiver(s *sender) *receiver {
	r := &receiver{sender: s}
	r.framer.clock, s.owner = s.clock, &r.framer.keyMerger
	r.framer.hooks.Store(new(Hooks))
	r.reorder.deliver = r.framer.add
	return r
}

// configure sets up the sender too, so that no packet comes between the two.
func (r *receiver) configure(config StreamConfig) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if config.Remote != r.config.Remote || config.RemoteKey != r.config.RemoteKey {
		r.latch, r.reportsFrom = latch{}, netip.AddrPort{}
	}
	r.config = config
	r.watch()
	config.Remote = r.peer()
	r.sender.configure(config)
}

// peer returns where the far end is thought to be. The caller holds the lock.
func (r *receiver) peer() netip.AddrPort {
	if r.latch.address.IsValid() {
		return r.latch.address
	}
	return r.config.Remote
}

func (r *receiver) accept(datagram []byte, from netip.AddrPort) {
	defer r.framer.contain()
	if isRTCP(datagram) {
		if !r.acceptReport(datagram, from) {
			r.ignored.Add(1)
		}
		return
	}
	from = unmapped(from)
	p, ok := r.admit(datagram, from)
	if !ok {
		r.ignored.Add(1)
		return
	}
	r.received.Add(1)
	if source := (sourceID{from, r.parsed.SSRC}); source != r.source {
		r.reorder.restart(p.sequence)
		r.framer.restart()
		r.source = source
	}
	// Events and comfort noise share the audio's numbering, so they go through too.
	r.reorder.add(p)
}

// admit decrypts, parses and measures a datagram, if it is the far end's.
func (r *receiver) admit(datagram []byte, from netip.AddrPort) (p packet, ok bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	config, h := &r.config, &r.parsed.Header
	trust, now, before := config.trustIn(from), time.Now(), r.peer()
	if trust == stranger || !r.parse(datagram) || !r.latch.admit(sourceID{from, h.SSRC}, h.SequenceNumber, trust, now) {
		return p, false
	}
	if from != before {
		r.reportsFrom = netip.AddrPort{}
		r.sender.redirect(from)
	}
	r.watchdog.heard = now
	r.reception.count(h.SSRC, h.SequenceNumber)
	if !config.Receive {
		r.source = sourceID{} // so that what is passed over is not taken for loss
		return p, false
	}
	p = packet{sequence: h.SequenceNumber, timestamp: h.Timestamp, marker: h.Marker, payload: r.parsed.Payload}
	p.event = config.EventType != 0 && h.PayloadType == config.EventType
	if p.law = config.lawOf(h.PayloadType); p.law != nil {
		r.reception.clock(p.timestamp, now)
	}
	return p, true
}

func isRTCP(datagram []byte) bool {
	return len(datagram) > 1 && datagram[1]&0x7F >= firstRTCPType && datagram[1]&0x7F <= lastRTCPType
}

func (r *receiver) parse(datagram []byte) bool {
	if len(datagram) < rtpHeaderSize || len(datagram) > maxPacket {
		return false
	}
	datagram, err := r.cipher.apply(openRTP, r.config.Suite, r.config.RemoteKey, datagram)
	return err == nil && r.parsed.Unmarshal(datagram) == nil && r.parsed.Version == rtpVersion
}

// lawOf also knows the law that was not chosen: a peer may send any codec that
// was offered to it.
func (c *StreamConfig) lawOf(payloadType uint8) *law {
	switch payloadType {
	case payloadPCMU:
		return muLaw
	case payloadPCMA:
		return aLaw
	case c.PayloadType:
		return c.Codec.law()
	}
	return nil
}

func (r *receiver) report(stats *Stats) {
	stats.Received, stats.Ignored = r.received.Load(), r.ignored.Load()
	stats.Reordered, stats.Lost, stats.Discarded = r.reorder.reordered.Load(), r.reorder.lost.Load(), r.reorder.discarded.Load()
	r.mu.Lock()
	defer r.mu.Unlock()
	stats.Jitter = r.reception.jitter
}
