package rig

import (
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ata/ata/internal/netseam"
	"github.com/ata/ata/internal/testutil/virtual"
)

// tap sits on the SIP sockets of the centres and the softphones. They run the
// project's own agent, which never holds, refers or redirects, so the tap does
// that in their name.
type tap struct {
	mu       sync.Mutex
	messages []tapped
	amend    func(string) string // for what is sent, if set
	// inserted counts the tap's own requests by Call-ID. The peer's later ones are numbered past them.
	inserted map[string]int
}

// tapped is a message that a peer has sent or received.
type tapped struct {
	text    string
	sent    bool
	socket  netseam.Conn
	adapter netip.AddrPort
}

var sequenceLine = regexp.MustCompile(`(?m)^CSeq: (\d+)`)

func (m tapped) header(name string) string {
	_, rest, _ := strings.Cut(m.text, "\r\n"+name+": ")
	value, _, _ := strings.Cut(rest, "\r\n")
	return value
}

func (m tapped) body() string {
	_, body, _ := strings.Cut(m.text, "\r\n\r\n")
	return body
}

func (m tapped) isRequest() bool { return !strings.HasPrefix(m.text, "SIP/2.0 ") }

func (m tapped) sequence() int {
	number, _, _ := strings.Cut(m.header("CSeq"), " ")
	n, _ := strconv.Atoi(number) // 0 stands for none
	return n
}

// leaving returns a message of a peer as it goes on the wire.
func (t *tap) leaving(m tapped) tapped {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.amend != nil {
		m.text = t.amend(m.text)
	}
	if skip := t.inserted[m.header("Call-ID")]; skip > 0 && m.isRequest() {
		m.text = sequenceLine.ReplaceAllLiteralString(m.text, fmt.Sprint("CSeq: ", m.sequence()+skip))
	}
	t.messages = append(t.messages, m)
	return m
}

func (t *tap) record(m tapped) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.messages = append(t.messages, m)
}

func (t *tap) setAmendment(amend func(string) string) (before func(string) string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	before, t.amend = t.amend, amend
	return before
}

func (t *tap) countInsertion(callID string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.inserted[callID]++
}

// latest returns the newest message of a call that matches.
func (t *tap) latest(callID string, match func(tapped) bool) (tapped, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, m := range slices.Backward(t.messages) {
		if m.header("Call-ID") == callID && match(m) {
			return m, true
		}
	}
	return tapped{}, false
}

// on returns a peer's network with the tap in it, or nil on real sockets.
func (t *tap) on(host *virtual.Host) netseam.Network {
	if host == nil {
		return nil
	}
	return &tappedHost{host: host, tap: t}
}

// tappedHost taps the first socket that it opens, which is SIP's.
type tappedHost struct {
	host  *virtual.Host
	tap   *tap
	first sync.Once
}

func (h *tappedHost) Listen(addr netip.AddrPort) (netseam.Conn, error) {
	socket, err := h.host.Listen(addr)
	if err == nil {
		h.first.Do(func() { socket = &tappedSocket{socket, h.tap} })
	}
	return socket, err
}

type tappedSocket struct {
	netseam.Conn
	tap *tap
}

func (s *tappedSocket) ReadFromUDPAddrPort(buf []byte) (int, netip.AddrPort, error) {
	n, from, err := s.Conn.ReadFromUDPAddrPort(buf)
	if err == nil {
		s.tap.record(tapped{text: string(buf[:n]), socket: s.Conn, adapter: from})
	}
	return n, from, err
}

func (s *tappedSocket) WriteToUDPAddrPort(data []byte, to netip.AddrPort) (int, error) {
	m := s.tap.leaving(tapped{text: string(data), sent: true, socket: s.Conn, adapter: to})
	_, err := s.Conn.WriteToUDPAddrPort([]byte(m.text), to)
	return len(data), err
}
