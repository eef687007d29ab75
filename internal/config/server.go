package config

import (
	"cmp"
	"errors"
	"net"
	"net/netip"
	"slices"
	"strings"
)

// Transport is how SIP reaches a server.
type Transport string

// The transports.
const (
	TransportUDP Transport = "udp"
	TransportTCP Transport = "tcp"
	TransportTLS Transport = "tls"
)

// Choices lists the transports.
func (Transport) Choices() []string { return choices(TransportUDP, TransportTCP, TransportTLS) }

func formatServer(text, _ string) (string, error) {
	_, _, err := splitServer(text)
	return text, err
}

func formatHost(text, _ string) (string, error) {
	address, transport, err := splitServer(text)
	if err != nil || transport != "" {
		return "", errors.New("is not a host, such as example.net")
	}
	return address, nil
}

// splitServer reads a server as providers write it: a host, host:port or SIP
// URI. The transport is empty unless the text names one.
func splitServer(text string) (address string, transport Transport, err error) {
	address, params, _ := strings.Cut(strings.Trim(text, "<>"), ";")
	scheme, rest, _ := strings.Cut(address, ":")
	if _, isPort := parsePort(rest); !isPort && rest != "" { // "sip:5060" is a host called sip
		switch strings.ToLower(scheme) {
		case "sip":
			address = rest
		case "sips":
			address, transport = rest, TransportTLS
		}
	}
	for param := range strings.SplitSeq(strings.ToLower(params), ";") {
		named, isTransport := strings.CutPrefix(param, "transport=")
		switch {
		case param == "" || param == "lr":
		case !isTransport || !slices.Contains(transport.Choices(), named):
			return "", "", errors.New("has a parameter other than lr and transport=udp, tcp or tls")
		case transport == TransportTLS && Transport(named) == TransportUDP:
			return "", "", errors.New("asks for TLS and for UDP")
		case transport != TransportTLS:
			transport = Transport(named)
		}
	}
	if ip, err := netip.ParseAddr(address); err == nil && ip.Is6() {
		address = "[" + address + "]"
	}
	if !isHostPort(address) {
		return "", "", errors.New("is not a host with an optional port, such as pbx.example.net:5060, [2001:db8::1]:5060 or sips:pbx.example.net")
	}
	return address, transport, nil
}

func isHostPort(text string) bool {
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		host, port, _ = net.SplitHostPort(text + ":5060")
	}
	_, notIP := netip.ParseAddr(host)
	n, ok := parsePort(port)
	return ok && n != 0 && !strings.Contains(port, " ") && (notIP == nil || hostPattern.MatchString(host))
}

// finishServers leaves bare addresses and the one transport that they share.
func (l *Line) finishServers(r *reader, path string) {
	for _, server := range []struct {
		key  string
		text *string
	}{{"server", &l.Server}, {"proxy", &l.Proxy}, {"backup", &l.Backup}} {
		address, named, _ := splitServer(*server.text) // its format has been checked
		if named != "" && l.Transport != "" && named != l.Transport {
			r.fail(join(path, server.key), "asks for %s, but the line's transport is %s", named, l.Transport)
		}
		*server.text, l.Transport = address, cmp.Or(l.Transport, named)
	}
	l.Transport = cmp.Or(l.Transport, TransportUDP)
	if l.TLS != (ClientTLS{}) && l.Transport != TransportTLS {
		r.fail(path+".tls", "has no effect over %s: add \"transport: tls\"", l.Transport)
	}
	l.TLS.finish(r, path+".tls")
}
