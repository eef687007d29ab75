// Package netseam is the seam at which a simulation takes the place of UDP.
// Its types appear in sip and media, but only this module can name them.
package netseam

import (
	"net"
	"net/netip"
	"time"
)

// Conn is the part of [net.UDPConn] that the adapter uses.
type Conn interface {
	ReadFromUDPAddrPort([]byte) (int, netip.AddrPort, error)
	WriteToUDPAddrPort([]byte, netip.AddrPort) (int, error)
	SetReadDeadline(time.Time) error
	LocalAddr() net.Addr
	Close() error
}

// Network opens sockets in place of the operating system.
type Network interface {
	Listen(netip.AddrPort) (Conn, error)
}
