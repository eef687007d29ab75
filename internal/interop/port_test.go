//go:build unix

package interop

import (
	"net"
	"net/netip"
	"os"
	"sync/atomic"
	"testing"
)

// Ports for other processes come from below the ephemeral range, so that the
// system gives none of them away between our look and the program's bind.
const (
	firstPort  = 10000
	portBlock  = 4 // SIPp binds its media port and the one two above
	portBlocks = 2500
)

var (
	loopback    = netip.MustParseAddr("127.0.0.1")
	blocksTaken atomic.Int32
)

// freeAddr returns a loopback address whose port is even and, like the next
// three, free for UDP and TCP.
func freeAddr(t testing.TB) netip.AddrPort {
	t.Helper()
	start := os.Getpid() * 97 // keeps simultaneous runs apart
	for range portBlocks {
		port := uint16(firstPort + (start+int(blocksTaken.Add(1)))%portBlocks*portBlock)
		if blockIsFree(port) {
			return netip.AddrPortFrom(loopback, port)
		}
	}
	t.Fatal("no free port on loopback")
	return netip.AddrPort{}
}

func blockIsFree(first uint16) bool {
	// A child forked meanwhile would hold the trial sockets open until its exec.
	forking.Lock()
	defer forking.Unlock()
	for port := first; port < first+portBlock; port++ {
		release, err := occupy(netip.AddrPortFrom(loopback, port))
		if err != nil {
			return false
		}
		release()
	}
	return true
}

// occupy binds addr for both UDP and TCP.
func occupy(addr netip.AddrPort) (release func(), err error) {
	udp, err := net.ListenPacket("udp", addr.String())
	if err != nil {
		return nil, err
	}
	tcp, err := net.Listen("tcp", addr.String())
	if err != nil {
		_ = udp.Close()
		return nil, err
	}
	return func() { _, _ = udp.Close(), tcp.Close() }, nil
}
