package virtual

import (
	"bytes"
	"math/rand/v2"
	"net/netip"
	"sync"
	"time"
)

// maxLosses of one SIP message keep retransmission within a test's deadlines.
// No adapter could keep a promise on a network that may lose all.
const maxLosses = 2

// Weather is how the network treats datagrams. Unequal delays reorder them.
type Weather struct {
	Loss, Duplication float64
	Jitter            time.Duration
}

// Network carries datagrams and streams in memory, between IPv4 addresses that exist nowhere else.
type Network struct {
	// Trace, if set before anything is sent, is told of each SIP datagram.
	Trace func(format string, args ...any)

	seed uint64

	mu        sync.Mutex
	weather   Weather
	sockets   map[netip.AddrPort]*Socket
	listeners map[netip.AddrPort]*listener
	// Each link has its own dice, so that the order in which goroutines happen to
	// run on one does not change the fate of datagrams on another.
	dice   map[[2]netip.AddrPort]*rand.Rand
	losses map[string]int
	port   map[netip.Addr]uint16
}

// NewNetwork returns a network in fair weather. The seed decides what bad weather does.
func NewNetwork(seed uint64) *Network {
	return &Network{
		seed: seed, sockets: map[netip.AddrPort]*Socket{}, dice: map[[2]netip.AddrPort]*rand.Rand{},
		losses: map[string]int{}, port: map[netip.Addr]uint16{}, listeners: map[netip.AddrPort]*listener{},
	}
}

// SetWeather changes the fate of the datagrams that are sent from now on.
func (n *Network) SetWeather(w Weather) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.weather = w
}

// withPort gives an address whose port is 0 an even one that was never given before.
func (n *Network) withPort(addr netip.AddrPort) netip.AddrPort {
	if addr.Port() != 0 {
		return addr
	}
	n.port[addr.Addr()] += 2
	return netip.AddrPortFrom(addr.Addr(), 20000+n.port[addr.Addr()])
}

// isSIP tells text from RTP and RTCP, whose version sets the first bit.
func isSIP(data []byte) bool { return len(data) > 0 && data[0] < 0x80 }

func (n *Network) send(from *Socket, to netip.AddrPort, data []byte) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.sockets[from.addr] != from {
		return
	}
	if s := n.sockets[to]; s != nil && s.ear != nil {
		s.ear(data)
		return
	}
	dice := n.diceFor(from.addr, to)
	lost := dice.Float64() < n.weather.Loss && n.mayLose(data)
	if n.Trace != nil && isSIP(data) {
		startLine, _, _ := bytes.Cut(data, []byte("\r\n"))
		n.Trace("        %v > %v: %s (lost: %t)", from.addr.Addr(), to.Addr(), startLine, lost)
	}
	if lost {
		return
	}
	p := parcel{bytes.Clone(data), from.addr}
	for again := true; again; again = dice.Float64() < n.weather.Duplication {
		jitter := n.weather.Jitter
		if !isSIP(data) {
			jitter /= 10
		}
		time.AfterFunc(time.Millisecond+time.Duration(dice.Float64()*float64(jitter)), func() { n.deliver(to, p) })
	}
}

func (n *Network) diceFor(from, to netip.AddrPort) *rand.Rand {
	link := [2]netip.AddrPort{from, to}
	if n.dice[link] == nil {
		name := func(a netip.AddrPort) uint64 { return uint64(a.Addr().As4()[3])<<16 | uint64(a.Port()) }
		n.dice[link] = rand.New(rand.NewPCG(n.seed, name(from)<<32|name(to)))
	}
	return n.dice[link]
}

func (n *Network) mayLose(data []byte) bool {
	if !isSIP(data) {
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

func (n *Network) deliver(to netip.AddrPort, p parcel) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if s := n.sockets[to]; s != nil && s.ear == nil {
		select {
		case s.inbox <- p:
		default: // as a full socket buffer does
		}
	}
}
