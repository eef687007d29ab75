package sip

import (
	"bytes"
	"errors"
	"net"
	"net/netip"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	maxDatagram    = 65535
	receiveBuffer  = 4 << 20
	readErrorPause = 10 * time.Millisecond
)

// packetSocket is the part of [net.UDPConn] that an agent uses.
//
// The agent reads the socket itself because sipgo's UDP transport refuses to
// send more than 1,300 bytes, remembers every source for good, stops at the
// first read error and logs bad packets whole, credentials included.
type packetSocket interface {
	ReadFromUDPAddrPort([]byte) (int, netip.AddrPort, error)
	WriteToUDPAddrPort([]byte, netip.AddrPort) (int, error)
	Close() error
}

func listenUDP(addr netip.AddrPort) (*net.UDPConn, error) {
	network := "udp"
	if addr.Addr().Unmap().Is4() {
		network = "udp4"
	}
	conn, err := net.ListenUDP(network, net.UDPAddrFromAddrPort(addr))
	if err != nil {
		return nil, err
	}
	_ = conn.SetReadBuffer(receiveBuffer) // a smaller one only costs retransmissions in a burst
	return conn, nil
}

func (a *Agent) readUDP() {
	a.awaitReady()
	parser := sipgo.NewParser()
	buf := make([]byte, maxDatagram)
	for {
		n, source, err := a.udp.ReadFromUDPAddrPort(buf)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			a.log.Debug("cannot read the SIP socket", "error", err)
			time.Sleep(readErrorPause)
			continue
		}
		from := peer{transport: transportUDP, addr: netip.AddrPortFrom(source.Addr().Unmap(), source.Port())}
		survive(a.log, func() { a.onDatagram(parser, buf[:n], from) })
	}
}

func (a *Agent) onDatagram(parser *sipgo.Parser, data []byte, from peer) {
	if c := a.cluster.Load(); c != nil && bytes.HasPrefix(data, []byte(envelopeMark)) {
		a.onEnvelope(c, parser, data, from)
		return
	}
	data = bytes.TrimLeft(data, "\r\n\x00 ")
	if len(data) == 0 {
		return // a keep-alive
	}
	a.onPacket(parser, bytes.Clone(data), from)
}
