package main

import (
	"context"
	"encoding/binary"
	"errors"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

const (
	rtpHeaderSize = 12
	packetSize    = rtpHeaderSize + media.FrameSamples
	// Voices share sockets, so that the load costs less than what it measures.
	voicesPerSocket = 16
	// Real calls are not in step, so each frame time is split into turns.
	turns = 20
	// A load that is held up for longer forgets the time: no telephone sends
	// seconds of speech at once, and an adapter would drop them as stale.
	maxBurst = 100 * time.Millisecond
)

// voices are the load's RTP streams. They talk without a break, which is the
// dearest audio to relay, and count the speech that comes back.
type voices struct {
	sent, heard atomic.Int64

	mu      sync.Mutex
	all     []*voice
	sockets []*net.UDPConn
	newest  *net.UDPConn
}

type voice struct {
	conn   *net.UDPConn
	remote atomic.Pointer[netip.AddrPort] // nil while there is nobody to talk to
	frames uint32                         // sent so far
}

func (v *voice) local() netip.AddrPort { return addressOf(v.conn) }

// follow aims the voice wherever its call's audio goes.
func (v *voice) follow(e sip.Event) {
	switch e.Kind {
	case sip.MediaChanged:
		v.remote.Store(&e.Media.Remote)
	case sip.Ended:
		v.remote.Store(nil)
	}
}

func (vs *voices) add() (*voice, error) {
	vs.mu.Lock()
	defer vs.mu.Unlock()
	if len(vs.all)%voicesPerSocket == 0 {
		rtp, rtcp, err := listenOnPair()
		if err != nil {
			return nil, err
		}
		_ = rtp.SetReadBuffer(4 << 20) // the system may grant less
		vs.sockets, vs.newest = append(vs.sockets, rtp, rtcp), rtp
		go vs.listen(rtp)
	}
	v := &voice{conn: vs.newest}
	vs.all = append(vs.all, v)
	return v, nil
}

// listen leaves out the silence with which an adapter would cover a loss.
func (vs *voices) listen(conn *net.UDPConn) {
	packet := make([]byte, packetSize+1)
	for {
		n, err := conn.Read(packet)
		if err != nil {
			return
		}
		if n == packetSize && isSpeech(packet[rtpHeaderSize:n]) {
			vs.heard.Add(1)
		}
	}
}

// talk has every voice send a packet each 20 ms, until stop is called.
func (vs *voices) talk(ctx context.Context) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var talking sync.WaitGroup
	talking.Go(func() {
		speech, due := newSpeech(), time.Now()
		for turn := 0; ctx.Err() == nil; turn++ {
			if due = due.Add(media.FrameTime / turns); time.Since(due) > maxBurst {
				due = time.Now()
			}
			time.Sleep(time.Until(due))
			vs.takeTurn(turn%turns, speech)
		}
	})
	return func() {
		cancel()
		talking.Wait()
	}
}

func (vs *voices) takeTurn(turn int, speech speech) {
	vs.mu.Lock()
	all := vs.all
	vs.mu.Unlock()
	packet := [packetSize]byte{0x80} // version 2, PCMU
	for i := turn; i < len(all); i += turns {
		v := all[i]
		remote := v.remote.Load()
		if remote == nil {
			continue
		}
		binary.BigEndian.PutUint16(packet[2:], uint16(v.frames))
		binary.BigEndian.PutUint32(packet[4:], v.frames*media.FrameSamples)
		binary.BigEndian.PutUint32(packet[8:], uint32(i+1))
		copy(packet[rtpHeaderSize:], speech[(i+int(v.frames))%len(speech)][:])
		v.frames++
		if _, err := v.conn.WriteToUDPAddrPort(packet[:], *remote); err == nil {
			vs.sent.Add(1)
		}
	}
}

func (vs *voices) close() {
	vs.mu.Lock()
	defer vs.mu.Unlock()
	for _, conn := range vs.sockets {
		_ = conn.Close()
	}
}

// listenOnPair holds the port above too, so that RTCP reaches no stranger.
func listenOnPair() (rtp, rtcp *net.UDPConn, err error) {
	for range 100 {
		if rtp, err = listenOn(0); err != nil {
			return nil, nil, err
		}
		if rtcp, err = listenOn(addressOf(rtp).Port() + 1); err == nil {
			return rtp, rtcp, nil
		}
		_ = rtp.Close()
	}
	return nil, nil, errors.New("no two neighbouring UDP ports are free")
}

func listenOn(port uint16) (*net.UDPConn, error) {
	return net.ListenUDP("udp4", net.UDPAddrFromAddrPort(netip.AddrPortFrom(loopback, port)))
}

func addressOf(conn *net.UDPConn) netip.AddrPort { return conn.LocalAddr().(*net.UDPAddr).AddrPort() }
