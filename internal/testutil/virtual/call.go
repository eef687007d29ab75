package virtual

import (
	"net/netip"
	"time"

	"github.com/pion/rtp"

	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

const rtpHeaderSize = 12

// Call is a call of a [Peer].
type Call struct {
	*sip.Call
	Began time.Time
	// Placed tells a call that the peer made from one that it was offered.
	Placed bool
	// Alerted is set once the far end of a placed call has said that it rings.
	Alerted         bool
	Answered, Ended bool

	peer     *Peer
	signals  *rewriter
	socket   *Socket
	ear      func(payload []byte) // the network's lock guards it
	remote   netip.AddrPort
	sequence uint16
	offers   int
}

// Accept answers the call.
func (c *Call) Accept() {
	c.Answered = true
	c.Answer(c.socket.addr.Port())
}

// Say sends 20 ms of PCMU, if the far end has said where to.
func (c *Call) Say(payload []byte) {
	if c.Ended || !c.remote.IsValid() {
		return
	}
	c.sequence++
	header := rtp.Header{Version: 2, SSRC: 1, SequenceNumber: c.sequence, Timestamp: uint32(time.Since(c.Began)/media.FrameTime) * media.FrameSamples}
	packet, err := (&rtp.Packet{Header: header, Payload: payload}).Marshal()
	if err != nil {
		panic(err) // the header has nothing optional
	}
	c.peer.network.send(c.socket, c.remote, packet)
}

// Listen gives an ear every 20 ms of PCMU that is sent to the call, even after its
// end, which the sender may not know of yet. The rules of [Host.ListenWith] hold.
func (c *Call) Listen(ear func(payload []byte)) {
	c.peer.network.mu.Lock()
	defer c.peer.network.mu.Unlock()
	c.ear = ear
}

func (c *Call) hear(packet []byte) {
	if c.ear != nil && len(packet) == rtpHeaderSize+media.FrameSamples {
		c.ear(packet[rtpHeaderSize:])
	}
}
