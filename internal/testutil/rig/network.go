package rig

import (
	"net"
	"net/netip"

	"github.com/ata/ata/internal/netseam"
	"github.com/ata/ata/internal/testutil/virtual"
)

// Everybody shares one address, so that only its port tells a phone from the server.
var anyPort = netip.MustParseAddrPort("127.0.0.1:0")

// newVirtualHost returns nil on real sockets.
func (r *Rig) newVirtualHost() *virtual.Host {
	if r.Network == nil {
		return nil
	}
	return r.Network.NewHost()
}

// seamOf keeps a nil host from becoming an interface that is not nil.
func seamOf(host *virtual.Host) netseam.Network {
	if host == nil {
		return nil
	}
	return host
}

// Socket opens a UDP socket for a test that writes its own datagrams.
func (r *Rig) Socket() (socket netseam.Conn) {
	r.T.Helper()
	var err error
	if r.Network != nil {
		socket, err = r.Network.NewHost().Listen(anyPort)
	} else {
		socket, err = net.ListenUDP("udp", net.UDPAddrFromAddrPort(anyPort))
	}
	r.Must(err)
	r.T.Cleanup(func() { _ = socket.Close() })
	return socket
}

// SendSIP sends the adapter one datagram.
func (r *Rig) SendSIP(from netseam.Conn, message []byte) {
	r.T.Helper()
	_, err := from.WriteToUDPAddrPort(message, r.Adapter.SIPAddr())
	r.Must(err)
}
