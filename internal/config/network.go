package config

import (
	"errors"
	"net/netip"
	"strconv"
	"strings"
	"time"
)

// SIP is where the adapter meets the telephone network.
type SIP struct {
	Listen        netip.AddrPort `key:"listen" default:"0.0.0.0:5060" doc:"Address and port for SIP; port 0 takes any free one."`
	PublicAddress netip.Addr     `key:"public_address" doc:"The IP address to advertise from behind NAT."`
	TLS           *ServerTLS     `key:"tls" doc:"Listen for SIP over TLS; a line needs none of this to reach its server."`
}

// RTP is where calls' audio is sent and received.
type RTP struct {
	Ports   PortRange     `key:"ports" default:"20000-29999" doc:"UDP ports for audio, or any to let the system choose."`
	Timeout time.Duration `key:"timeout" default:"5m" range:"0s..24h" doc:"End a call when its far end has sent nothing for this long; 0s never does."`
}

// HTTP is where the API and the analog ports are served.
type HTTP struct {
	Listen netip.AddrPort `key:"listen" default:"127.0.0.1:8080" doc:"Address and port for HTTP; port 0 takes any free one."`
	Token  Secret         `key:"token" doc:"The API's bearer token; if unset, one is generated and kept in state_dir."`
	TLS    *HTTPS         `key:"tls" doc:"Serves HTTPS in place of HTTP."`
}

// PortRange is an inclusive range of UDP ports. The zero value means any port.
type PortRange struct{ First, Last uint16 }

// UnmarshalText reads "first-last" or "any".
func (p *PortRange) UnmarshalText(text []byte) error {
	if strings.EqualFold(string(text), "any") {
		*p = PortRange{}
		return nil
	}
	from, to, _ := strings.Cut(string(text), "-")
	first, firstOK := parsePort(from)
	last, lastOK := parsePort(to)
	switch {
	case !firstOK || !lastOK || first == 0 || first > last:
		return errors.New("is not a rising range of ports from 1 to 65535, such as 20000-29999")
	case first == last && first%2 == 1:
		return errors.New("holds no even port, which RTP needs")
	}
	*p = PortRange{first, last}
	return nil
}

func parsePort(text string) (uint16, bool) {
	port, err := strconv.ParseUint(strings.TrimSpace(text), 10, 16)
	return uint16(port), err == nil
}

func parseListen(text string) (netip.AddrPort, error) {
	switch host, port, _ := strings.Cut(text, ":"); strings.ToLower(host) {
	case "":
		text = "0.0.0.0:" + port
	case "localhost":
		text = "127.0.0.1:" + port
	}
	addr, err := netip.ParseAddrPort(text)
	if err != nil {
		return addr, errors.New("is not an IP address and port, such as 127.0.0.1:5060")
	}
	return addr, nil
}

func parseAddr(text string) (netip.Addr, error) {
	addr, err := netip.ParseAddr(text)
	if err != nil || addr.IsUnspecified() {
		return addr, errors.New("is not a host's IP address, such as 192.0.2.10")
	}
	return addr.Unmap(), nil
}

// parseNetwork also takes a lone address, as a network of one host.
func parseNetwork(text string) (netip.Prefix, error) {
	if addr, err := parseAddr(text); err == nil {
		return addr.Prefix(addr.BitLen())
	}
	network, err := netip.ParsePrefix(text)
	if err != nil {
		return network, errors.New("is not a network, such as 192.0.2.0/24")
	}
	return network.Masked(), nil
}
