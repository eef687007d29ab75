package simulation

import (
	"bytes"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"sync"
	"syscall"
	"time"

	"github.com/ata/ata/internal/netseam"
)

const (
	sipPort = 5060
	// maxLosses of one SIP message keep retransmission within the invariants'
	// deadlines. No adapter could keep a promise on a network that may lose all.
	maxLosses = 2
)

// weather is how the network treats datagrams. Unequal delays reorder them.
type weather struct {
	loss, duplication float64
	jitter            time.Duration
}

// network carries datagrams in memory.
type network struct {
	seed  uint64
	trace func(format string, args ...any) // of SIP, if set

	mu      sync.Mutex
	weather weather
	sockets map[netip.AddrPort]*socket
	// Each link has its own dice, so that the order in which goroutines happen to
	// run on one does not change the fate of datagrams on another.
	dice   map[[2]netip.AddrPort]*rand.Rand
	losses map[string]int
	port   map[netip.Addr]uint16
}

func newNetwork(seed uint64) *network {
	return &network{
		seed: seed, sockets: map[netip.AddrPort]*socket{}, dice: map[[2]netip.AddrPort]*rand.Rand{},
		losses: map[string]int{}, port: map[netip.Addr]uint16{},
	}
}

func (n *network) setWeather(w weather) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.weather = w
}

func (n *network) send(from *socket, to netip.AddrPort, data []byte) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.sockets[from.addr] != from {
		return
	}
	dice := n.diceFor(from.addr, to)
	lost := dice.Float64() < n.weather.loss && n.mayLose(to, data)
	if n.trace != nil && to.Port() == sipPort {
		startLine, _, _ := bytes.Cut(data, []byte("\r\n"))
		n.trace("        %v > %v: %s (lost: %t)", from.addr.Addr(), to.Addr(), startLine, lost)
	}
	if lost {
		return
	}
	if s := n.sockets[to]; s != nil && s.ear != nil {
		s.ear(data) // an ear only counts frames, so their order is nothing to it
		return
	}
	p := parcel{bytes.Clone(data), from.addr}
	for again := true; again; again = dice.Float64() < n.weather.duplication {
		jitter := n.weather.jitter
		if to.Port() != sipPort {
			jitter /= 10
		}
		time.AfterFunc(time.Millisecond+time.Duration(dice.Float64()*float64(jitter)), func() { n.deliver(to, p) })
	}
}

func (n *network) diceFor(from, to netip.AddrPort) *rand.Rand {
	link := [2]netip.AddrPort{from, to}
	if n.dice[link] == nil {
		name := func(a netip.AddrPort) uint64 { return uint64(a.Addr().As4()[3])<<16 | uint64(a.Port()) }
		n.dice[link] = rand.New(rand.NewPCG(n.seed, name(from)<<32|name(to)))
	}
	return n.dice[link]
}

func (n *network) mayLose(to netip.AddrPort, data []byte) bool {
	if to.Port() != sipPort {
		return true
	}
	// A challenge has a new nonce each time, so a message is known by its
	// first line and its transaction.
	startLine, _, _ := bytes.Cut(data, []byte("\r\n"))
	_, via, _ := bytes.Cut(data, []byte("branch="))
	branch, _, _ := bytes.Cut(via, []byte("\r\n"))
	message := string(startLine) + string(branch)
	n.losses[message]++
	return n.losses[message] <= maxLosses
}

func (n *network) deliver(to netip.AddrPort, p parcel) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if s := n.sockets[to]; s != nil && s.ear == nil {
		select {
		case s.inbox <- p:
		default: // as a full socket buffer does
		}
	}
}

// host is a machine on the network, from its start until its power is cut.
type host struct {
	*network
	dead bool
}

func (h *host) Listen(addr netip.AddrPort) (netseam.Conn, error) { return h.listen(addr, nil) }

func (h *host) listen(addr netip.AddrPort, ear func([]byte)) (*socket, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if addr.Port() == 0 {
		h.port[addr.Addr()] += 2
		addr = netip.AddrPortFrom(addr.Addr(), 20000+h.port[addr.Addr()])
	}
	s := &socket{host: h, addr: addr, ear: ear, inbox: make(chan parcel, 64), closed: make(chan struct{})}
	switch {
	case h.dead:
	case h.sockets[addr] != nil:
		return nil, syscall.EADDRINUSE
	default:
		h.sockets[addr] = s
	}
	return s, nil
}

// cut takes the host off the network without a word to anybody.
func (h *host) cut() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.dead = true
	for addr, s := range h.sockets {
		if s.host == h {
			delete(h.sockets, addr)
		}
	}
}

func (h *host) openSockets() (count int) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, s := range h.sockets {
		if s.host == h {
			count++
		}
	}
	return count
}

type parcel struct {
	data []byte
	from netip.AddrPort
}

type socket struct {
	host     *host
	addr     netip.AddrPort
	ear      func([]byte) // if set, it takes the place of reading
	inbox    chan parcel
	closed   chan struct{}
	closing  sync.Once
	deadline time.Time // only the reader uses it
}

func (s *socket) ReadFromUDPAddrPort(buf []byte) (int, netip.AddrPort, error) {
	var expired <-chan time.Time
	if !s.deadline.IsZero() {
		timer := time.NewTimer(time.Until(s.deadline))
		defer timer.Stop()
		expired = timer.C
	}
	select {
	case p := <-s.inbox:
		return copy(buf, p.data), p.from, nil
	case <-expired:
		return 0, netip.AddrPort{}, os.ErrDeadlineExceeded
	case <-s.closed:
		return 0, netip.AddrPort{}, net.ErrClosed
	}
}

func (s *socket) WriteToUDPAddrPort(data []byte, to netip.AddrPort) (int, error) {
	s.host.send(s, to, data)
	return len(data), nil
}

func (s *socket) SetReadDeadline(t time.Time) error {
	s.deadline = t
	return nil
}

func (s *socket) LocalAddr() net.Addr { return net.UDPAddrFromAddrPort(s.addr) }

func (s *socket) Close() error {
	s.closing.Do(func() { close(s.closed) })
	s.host.mu.Lock()
	defer s.host.mu.Unlock()
	if s.host.sockets[s.addr] == s {
		delete(s.host.sockets, s.addr)
	}
	return nil
}
