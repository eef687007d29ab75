package sip

import (
	"net/netip"
	"strconv"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

// suspectPeriod is how long calls try a server last after it has failed to answer.
const suspectPeriod = 5 * time.Minute

// hopState is what is known of one address of a server. All the lines that
// use it share this, and with it their keep-alives and probes.
type hopState struct {
	lines    map[*Account]int
	mapped   netip.AddrPort // our address as the server sees it
	failedAt time.Time
	pingedAt time.Time

	probedAt       time.Time
	awaitingProbe  []func()
	answersOptions bool
	outage         string // why the last probe says that it is down
}

func (h *hopState) suspect() bool {
	return h != nil && !h.failedAt.IsZero() && time.Since(h.failedAt) < suspectPeriod
}

// onSilence and onResponse do nothing for a peer that is no line's server.
func (h *hopState) onSilence() {
	if h != nil {
		h.failedAt = time.Now()
	}
}

func (h *hopState) onResponse(res *sipgo.Response) {
	if h == nil {
		return
	}
	h.failedAt, h.outage = time.Time{}, ""
	if seen, ok := seenAs(res.Via()); ok {
		h.mapped = seen
	}
}

func (h *hopState) onDisconnect() {
	h.mapped = netip.AddrPort{}
	for acc := range h.lines {
		if acc.registration != nil {
			acc.registration.onDisconnect(h)
		}
	}
}

// seenAs reads the source of our request from the Via of its response (RFC 3581).
func seenAs(via *sipgo.ViaHeader) (netip.AddrPort, bool) {
	tidyParams(via.Params)
	received, rport := via.Params.GetOr("received", ""), via.Params.GetOr("rport", "")
	if received == "" && rport == "" {
		return netip.AddrPort{}, false
	}
	if received == "" {
		received = via.Host
	}
	if rport == "" {
		rport = strconv.Itoa(via.Port)
	}
	ip, ipErr := netip.ParseAddr(strings.Trim(received, "[]"))
	port, portErr := strconv.ParseUint(rport, 10, 16)
	ip = ip.Unmap().WithZone("")
	usable := ipErr == nil && portErr == nil && port != 0 && !ip.IsUnspecified() && !ip.IsMulticast()
	return netip.AddrPortFrom(ip, uint16(port)), usable
}

// keepOpen sends a blank line or two, to keep a NAT's mapping and to test a
// connection, unless another line has just done so.
func (a *Agent) keepOpen(to peer, period time.Duration) {
	state := a.lines.hops[to]
	if state == nil || time.Since(state.pingedAt) < period/2 {
		return
	}
	state.pingedAt = time.Now()
	if !to.reliable() {
		_, _ = a.udp.WriteToUDPAddrPort([]byte(ping), to.addr) // the next REGISTER reports any fault
	} else if s := a.streams.find(to); s != nil {
		s.ping()
	}
}
