package sip

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	dnsTimeout = 5 * time.Second
	// maxAddresses bounds the addresses kept for one server.
	maxAddresses = 32
)

// resolver is the part of [net.Resolver] that an agent uses.
type resolver interface {
	LookupSRV(ctx context.Context, service, proto, name string) (string, []*net.SRV, error)
	LookupNetIP(ctx context.Context, network, host string) ([]netip.Addr, error)
}

// server is somewhere that a line's settings say to send requests.
type server struct {
	uri       sipgo.Uri
	transport string
	expect    certificate
	domain    sipgo.Uri   // of the line's addresses, when they go this way
	routes    []sipgo.Uri // an outbound proxy's own
	hops      []hop       // its last known addresses, best first
}

// hop is one address of a server.
type hop struct {
	peer
	server   *server
	priority uint16
}

// certificate is what a TLS server must prove. Lines that ask for different
// proofs have different peers, and so never share a connection.
type certificate struct {
	name   string
	config *tls.Config
}

func (c certificate) clientConfig() *tls.Config {
	config := &tls.Config{}
	if c.config != nil {
		config = c.config.Clone()
	}
	config.ServerName = cmp.Or(config.ServerName, c.name)
	return config
}

var serverPattern = regexp.MustCompile(`^(?i)(sips?:)??([\w.-]{1,253}|\[[0-9a-f:.]+\])(?::(\d+))?(?:;lr|;transport=(udp|tcp|tls))*$`)

// parseServer reads a host with an optional scheme, port and transport. The
// transport is empty if the text names none.
func parseServer(text string) (uri sipgo.Uri, transport string, err error) {
	if ip, err := netip.ParseAddr(text); err == nil && ip.Is6() {
		text = "[" + text + "]"
	}
	parts := serverPattern.FindStringSubmatch(text)
	if parts == nil {
		return uri, "", fmt.Errorf("%q is not a host or host:port", text)
	}
	uri, transport = sipgo.Uri{Scheme: "sip", Host: strings.Trim(parts[2], "[]")}, strings.ToUpper(parts[4])
	if _, err := netip.ParseAddr(uri.Host); err != nil && uri.Host != parts[2] {
		return uri, "", fmt.Errorf("%q is not an IPv6 address", text)
	}
	if parts[3] != "" {
		port, err := strconv.ParseUint(parts[3], 10, 16)
		if err != nil || port == 0 {
			return uri, "", fmt.Errorf("%q: the port must be from 1 to 65535", text)
		}
		uri.Port = int(port)
	}
	if strings.EqualFold(parts[1], "sips:") {
		transport = transportTLS
	}
	return uri, transport, nil
}

func (s *server) hopAt(ip netip.Addr, port, priority uint16) hop {
	usual := uint16(defaultPort)
	if s.transport == transportTLS {
		usual = defaultTLSPort
	}
	return hop{peer{transport: s.transport, addr: netip.AddrPortFrom(ip.Unmap(), cmp.Or(port, usual)), expect: s.expect}, s, priority}
}

func (s *server) literal() (hop, bool) {
	ip, err := netip.ParseAddr(s.uri.Host)
	return s.hopAt(ip, uint16(s.uri.Port), 0), err == nil
}

// resolve finds a server's addresses as RFC 3263 does, without NAPTR, and calls
// done on the queue: at once if the host is an address. Addresses that come
// with an error are a guess, and worse than any that are already known.
func (a *Agent) resolve(s *server, done func([]hop, error)) {
	if h, ok := s.literal(); ok {
		done([]hop{h}, nil)
		return
	}
	a.workers.Go(func() {
		hops, err := a.lookUp(s)
		a.queue.post(func() { done(hops[:min(len(hops), maxAddresses)], err) })
	})
}

func (a *Agent) lookUp(s *server) (hops []hop, failure error) {
	targets, err := a.lookUpService(s)
	if len(targets) == 0 {
		targets = []*net.SRV{{Target: s.uri.Host, Port: uint16(s.uri.Port)}}
		if err != nil && !nameMissing(err) {
			failure = explainLookup(s.uri.Host, err)
		}
	}
	for _, target := range targets[:min(len(targets), maxAddresses)] {
		var ips []netip.Addr
		ips, err = a.lookUpHost(target.Target)
		if err != nil && !nameMissing(err) {
			failure = explainLookup(target.Target, err)
		}
		for _, ip := range ips {
			hops = append(hops, s.hopAt(ip, target.Port, target.Priority))
		}
	}
	if len(hops) == 0 && failure == nil {
		failure = explainLookup(s.uri.Host, err)
	}
	return hops, failure
}

// lookUpService returns SRV records by priority, and shuffled by weight.
func (a *Agent) lookUpService(s *server) ([]*net.SRV, error) {
	if s.uri.Port != 0 || strings.EqualFold(s.uri.Host, "localhost") {
		return nil, nil
	}
	service, proto := "sip", strings.ToLower(s.transport)
	if s.transport == transportTLS {
		service, proto = "sips", "tcp"
	}
	ctx, cancel := context.WithTimeout(a.ctx, dnsTimeout)
	defer cancel()
	_, records, err := a.resolver.LookupSRV(ctx, service, proto, s.uri.Host)
	return slices.DeleteFunc(records, func(r *net.SRV) bool { return r.Target == "." }), err
}

func (a *Agent) lookUpHost(host string) ([]netip.Addr, error) {
	network := "ip"
	if ip := a.addr.Addr(); ip.Is4() {
		network = "ip4"
	} else if !ip.IsUnspecified() {
		network = "ip6"
	}
	ctx, cancel := context.WithTimeout(a.ctx, dnsTimeout)
	defer cancel()
	return a.resolver.LookupNetIP(ctx, network, host)
}

// locate refreshes the line's addresses. The old ones outlive a DNS failure,
// so done gets an error only if there are none at all.
func (acc *Account) locate(done func(error)) {
	left, failure := len(acc.servers), error(nil)
	for _, s := range acc.servers {
		acc.agent.resolve(s, func(hops []hop, err error) {
			if !acc.closed && (err == nil || len(s.hops) == 0) {
				acc.agent.lines.setHops(acc, s, hops)
			}
			failure = cmp.Or(failure, err)
			if left--; left > 0 {
				return
			}
			if acc.located() {
				failure = nil
			}
			done(failure)
		})
	}
}

func (acc *Account) located() bool {
	return slices.ContainsFunc(acc.servers, func(s *server) bool { return len(s.hops) > 0 })
}

// hops returns the line's addresses in the order in which to try them. Among
// equals, current comes first. A backup never waits behind more than two others.
func (acc *Account) hops(current peer) []hop {
	const beforeBackup = 2
	var hops []hop
	for _, s := range acc.servers {
		own := slices.Clone(s.hops)
		if i := slices.IndexFunc(own, func(h hop) bool { return h.peer == current }); i > 0 && own[i].priority == own[0].priority {
			own[0], own[i] = own[i], own[0]
		}
		hops = slices.Insert(hops, min(len(hops), beforeBackup), own...)
	}
	return hops
}

// callHops is hops for a call, which cannot spare the time to try a server
// that has just failed, and starts where the line is registered.
func (acc *Account) callHops() []hop {
	var registrar peer
	if acc.registration != nil && acc.Status().Up {
		registrar = acc.registration.dialog.peer
	}
	rank := func(h hop) int {
		switch {
		case acc.agent.lines.hops[h.peer].suspect():
			return 2
		case h.peer == registrar:
			return 0
		}
		return 1
	}
	hops := acc.hops(registrar)
	slices.SortStableFunc(hops, func(a, b hop) int { return rank(a) - rank(b) })
	return hops
}
