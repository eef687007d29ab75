package media

import (
	"net/netip"
	"sync/atomic"

	"github.com/pion/rtp"
)

// RTCP that shares the port looks like RTP of these types (RFC 5761).
const firstRTCPType, lastRTCPType = 64, 95

// receiver checks datagrams and passes them through reorder to framer. Apart
// from its atomic fields it belongs to the stream's reading goroutine.
type receiver struct {
	config            atomic.Pointer[StreamConfig]
	received, ignored atomic.Uint64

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
	payload   []byte
}

func newReceiver() *receiver {
	r := new(receiver)
	r.config.Store(new(StreamConfig))
	r.reorder.deliver = r.framer.add
	return r
}

func (r *receiver) accept(datagram []byte, from netip.AddrPort) {
	config := r.config.Load()
	from = netip.AddrPortFrom(from.Addr().Unmap(), from.Port())
	if from != config.Remote || !r.parse(datagram) {
		r.ignored.Add(1)
		return
	}
	if !config.Receive {
		r.ignored.Add(1)
		r.source = sourceID{} // so that what is passed over is not taken for loss
		return
	}
	r.received.Add(1)
	if source := (sourceID{from, r.parsed.SSRC}); source != r.source {
		r.source = source
		r.reorder.restart(r.parsed.SequenceNumber)
	}
	// Events and comfort noise share the audio's numbering, so they go through too.
	r.reorder.add(packet{r.parsed.SequenceNumber, r.parsed.Timestamp, config.lawOf(r.parsed.PayloadType), r.parsed.Payload})
}

func (r *receiver) parse(datagram []byte) bool {
	if len(datagram) < rtpHeaderSize || len(datagram) > maxPacket || r.parsed.Unmarshal(datagram) != nil {
		return false
	}
	isRTCP := r.parsed.PayloadType >= firstRTCPType && r.parsed.PayloadType <= lastRTCPType
	return r.parsed.Version == rtpVersion && !isRTCP
}

// lawOf also knows the law that was not chosen: a peer may send any codec that
// was offered to it.
func (c *StreamConfig) lawOf(payloadType uint8) *law {
	switch payloadType {
	case c.PayloadType:
		return c.Codec.law()
	case payloadPCMU:
		return muLaw
	case payloadPCMA:
		return aLaw
	}
	return nil
}

func (r *receiver) report(stats *Stats) {
	stats.Received, stats.Ignored = r.received.Load(), r.ignored.Load()
	stats.Reordered, stats.Lost, stats.Discarded = r.reorder.reordered.Load(), r.reorder.lost.Load(), r.reorder.discarded.Load()
}
