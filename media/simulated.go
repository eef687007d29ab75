package media

import (
	"fmt"
	"net/netip"
)

// openSimulated opens a stream on [Ports.Network], which picks an even port.
func (p *Ports) openSimulated() (*Stream, error) {
	conn, err := p.Network.Listen(netip.AddrPortFrom(p.ip, 0))
	if err != nil {
		return nil, fmt.Errorf("opening an RTP port: %w", err)
	}
	var control socket
	if above, err := p.Network.Listen(netip.AddrPortFrom(p.ip, portOf(conn)+1)); err == nil {
		control = awaitedSocket{Conn: above}
	}
	return newStream(p.clock, awaitedSocket{Conn: conn}, control), nil
}
