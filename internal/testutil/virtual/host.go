package virtual

import (
	"net/netip"
	"syscall"

	"github.com/ata/ata/internal/netseam"
)

// Host is a machine on the network, from its start until its power is cut.
type Host struct {
	network *Network
	// The network's lock guards the rest.
	dead        bool
	socketLimit int // 0 is none
}

// NewHost starts a machine, which may listen on any address.
func (n *Network) NewHost() *Host { return &Host{network: n} }

// Listen opens a datagram socket. Port 0 stands for a free even port.
func (h *Host) Listen(addr netip.AddrPort) (netseam.Conn, error) {
	socket, err := h.ListenWith(addr, nil)
	if err != nil {
		return nil, err
	}
	return socket, nil
}

// ListenWith opens a socket whose datagrams go to ear as they are sent, whatever
// the weather. The ear must neither keep them nor use the network.
func (h *Host) ListenWith(addr netip.AddrPort, ear func([]byte)) (*Socket, error) {
	n := h.network
	n.mu.Lock()
	defer n.mu.Unlock()
	addr = n.withPort(addr)
	s := &Socket{host: h, addr: addr, ear: ear, inbox: make(chan parcel, 64), closed: make(chan struct{})}
	switch {
	case h.dead:
	case h.socketLimit > 0 && h.openSockets() >= h.socketLimit:
		return nil, syscall.EMFILE
	case n.sockets[addr] != nil:
		return nil, syscall.EADDRINUSE
	default:
		n.sockets[addr] = s
	}
	return s, nil
}

// Cut takes the host off the network without a word to anybody.
func (h *Host) Cut() {
	n := h.network
	n.mu.Lock()
	defer n.mu.Unlock()
	h.dead = true
	for addr, s := range n.sockets {
		if s.host == h {
			delete(n.sockets, addr)
		}
	}
}

// OpenSockets counts the host's datagram sockets.
func (h *Host) OpenSockets() int {
	h.network.mu.Lock()
	defer h.network.mu.Unlock()
	return h.openSockets()
}

// LimitSockets refuses a datagram socket while so many are open. Zero lifts the limit.
func (h *Host) LimitSockets(most int) {
	h.network.mu.Lock()
	defer h.network.mu.Unlock()
	h.socketLimit = most
}

func (h *Host) openSockets() (count int) {
	for _, s := range h.network.sockets {
		if s.host == h {
			count++
		}
	}
	return count
}
