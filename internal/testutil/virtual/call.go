package virtual

import (
	"bytes"
	"net/netip"
	"slices"
	"sync/atomic"
	"time"

	"github.com/pion/rtp"

	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// A voice is a steady level, which no tone, modem or message resembles.
const (
	VoiceLevel  = 8000
	voiceInULaw = 0xa0
)

// Call is a call of a [Peer].
type Call struct {
	*sip.Call
	Began           time.Time
	Answered, Ended bool
	// Speaking has the peer send a voice for as long as it is set.
	Speaking bool

	socket   *Socket
	remote   netip.AddrPort
	sequence uint16
	voiced   atomic.Int64
}

// Accept answers the call.
func (c *Call) Accept() {
	c.Answered = true
	c.Answer(c.socket.addr.Port())
}

// Heard counts the frames of somebody's voice that have arrived.
func (c *Call) Heard() int64 { return c.voiced.Load() }

func (c *Call) speak() {
	c.sequence++
	header := rtp.Header{Version: 2, SSRC: 1, SequenceNumber: c.sequence, Timestamp: uint32(time.Since(c.Began)/media.FrameTime) * media.FrameSamples}
	packet, err := (&rtp.Packet{Header: header, Payload: bytes.Repeat([]byte{voiceInULaw}, media.FrameSamples)}).Marshal()
	if err != nil {
		panic(err) // the header has nothing optional
	}
	c.socket.host.network.send(c.socket, c.remote, packet)
}

func (c *Call) hear(packet []byte) {
	const headerSize, quietest = 12, 0xc0
	if !slices.ContainsFunc(packet[headerSize:], func(code byte) bool { return code < 0x80 || code > quietest }) {
		c.voiced.Add(1)
	}
}
