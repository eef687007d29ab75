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
	control, _ := p.Network.Listen(netip.AddrPortFrom(p.ip, portOf(conn)+1))
	return newStream(p.clock, conn, control), nil
}
