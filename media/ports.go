package media

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/ata/ata/internal/netseam"
)

// maxAwaited sockets, those of 16 streams, are read the moment a packet comes.
// Beyond that, waking for each packet is most of what a call costs.
const maxAwaited = 32

// Ports opens streams on a range of UDP ports. It is safe for concurrent use.
//
// On Linux, streams beyond the first 16 are read together every 5 ms.
type Ports struct {
	// Network is for this module's simulation. Other programs leave it nil.
	Network netseam.Network

	clock       *Clock
	ip          netip.Addr
	first, last uint16

	awaited  atomic.Int32 // open sockets that have a goroutine each
	sweepers sweepers     // read the rest

	mu   sync.Mutex
	turn int // ports are taken in turn, so a new call misses an old one's stragglers
}

// NewPorts uses the even ports from first to last on ip, or on every address if
// ip is the zero value. If first is 0, the system picks any free port. RTCP
// takes the port above, if that is free and in the range.
func NewPorts(c *Clock, ip netip.Addr, first, last uint16) *Ports {
	return &Ports{clock: c, ip: ip.Unmap(), first: first, last: last}
}

// Open returns a stream on the next free port. It neither sends nor receives
// until it is configured.
func (p *Ports) Open() (*Stream, error) {
	if p.Network != nil {
		return p.openSimulated()
	}
	conn, err := p.listenOnFreePort()
	if err != nil {
		return nil, fmt.Errorf("opening an RTP port: %w", err)
	}
	if control := p.listenAbove(portOf(conn)); control != nil {
		return newStream(p.clock, p.socketFor(conn), p.socketFor(control)), nil
	}
	return newStream(p.clock, p.socketFor(conn), nil), nil
}

// socketFor chooses how a socket will be read.
func (p *Ports) socketFor(conn *net.UDPConn) socket {
	if p.awaited.Load() >= maxAwaited {
		if swept := p.sweepers.adopt(conn); swept != nil {
			return swept
		}
	}
	p.awaited.Add(1)
	return awaitedSocket{Conn: conn, closed: func() { p.awaited.Add(-1) }}
}

// listenAbove returns nil if it fails: a call without reports is better than none.
func (p *Ports) listenAbove(port uint16) *net.UDPConn {
	if port%2 == 1 || port == p.last {
		return nil
	}
	conn, _ := p.listen(port + 1)
	return conn
}

// listenOnAnyPort prefers an even port, which RTCP needs.
func (p *Ports) listenOnAnyPort() (*net.UDPConn, error) {
	const attempts = 16
	for attempt := 1; ; attempt++ {
		conn, err := p.listen(0)
		if err != nil || portOf(conn)%2 == 0 || attempt == attempts {
			return conn, err
		}
		// The even neighbour of a free port is nearly always free too.
		below, err := p.listen(portOf(conn) - 1)
		_ = conn.Close()
		if err == nil {
			return below, nil
		}
	}
}

func portOf(conn interface{ LocalAddr() net.Addr }) uint16 {
	return conn.LocalAddr().(*net.UDPAddr).AddrPort().Port()
}

func (p *Ports) listenOnFreePort() (conn *net.UDPConn, err error) {
	if p.first == 0 {
		return p.listenOnAnyPort()
	}
	lowest := int(p.first) + int(p.first%2)
	if lowest > int(p.last) {
		return nil, fmt.Errorf("there is no even port from %d to %d", p.first, p.last)
	}
	count := (int(p.last)-lowest)/2 + 1

	p.mu.Lock()
	defer p.mu.Unlock()
	for range count {
		conn, err = p.listen(uint16(lowest + 2*p.turn))
		p.turn = (p.turn + 1) % count
		if err == nil || failsOnEveryPort(err) {
			return conn, err
		}
	}
	return nil, fmt.Errorf("no even port from %d to %d is free: %w", p.first, p.last, err)
}

func failsOnEveryPort(err error) bool {
	return errors.Is(err, syscall.EADDRNOTAVAIL) || errors.Is(err, syscall.EMFILE)
}

func (p *Ports) listen(port uint16) (*net.UDPConn, error) {
	network := "udp"
	if p.ip.Is4() {
		network = "udp4"
	}
	return net.ListenUDP(network, net.UDPAddrFromAddrPort(netip.AddrPortFrom(p.ip, port)))
}
