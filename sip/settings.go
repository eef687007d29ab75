package sip

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

// defaultKeepAlive is inside the 30 s after which a hasty NAT forgets.
const defaultKeepAlive = 25 * time.Second

// AccountConfig describes a line.
type AccountConfig struct {
	// Name identifies the line in logs.
	Name string
	// Number and Username each match incoming calls. An account with neither
	// takes every call from its server that no other account matches.
	Number string
	// Server is "host" or "host:port", perhaps written as a sip: or sips: URI.
	// A name without a port is looked up in DNS SRV first.
	Server string
	// Domain is the host in the line's addresses. It defaults to the server.
	Domain string
	// Proxy, if set, is an outbound proxy: requests go there in place of Server.
	Proxy string
	// Backup is tried when the server, or the proxy, is silent or answers 503.
	Backup string
	// Transport is "udp" (the default), "tcp" or "tls".
	Transport string
	// TLS sets the roots and the name against which the server's certificate
	// is checked. Nil means the system's roots and the server's own name.
	TLS *tls.Config
	// Username defaults to Number, and AuthUser, the name in a digest, to Username.
	Username, AuthUser string
	Password           string
	// Register is false for a trunk.
	Register bool
	// Expires is the lifetime to ask for a registration: by default 5 minutes.
	Expires time.Duration
	// KeepAlive is the time between keep-alives, which for a trunk are OPTIONS:
	// by default 25 s. A negative one turns them off.
	KeepAlive time.Duration
	// Dialect adapts the line's calls to its network.
	Dialect Dialect
	// Trust lists the networks, besides the server, that may call the line.
	Trust []netip.Prefix
	// OnCall gets each incoming call. If it is nil, calls are refused.
	OnCall func(*Call)
	// OnStatus gets each change of status, perhaps before AddAccount returns.
	OnStatus func(Status)
	// OnMessages gets the server's word on whether voice messages are waiting.
	OnMessages func(waiting bool)
}

func (cfg AccountConfig) check() error {
	switch {
	case cfg.Register && cfg.Number == "" && cfg.Username == "":
		return errors.New("registering needs a number or a username")
	case max(len(cfg.Number), len(cfg.Username), len(cfg.AuthUser)) > maxText:
		return fmt.Errorf("the number, the username and the auth user may each have at most %d bytes", maxText)
	case slices.ContainsFunc(cfg.Trust, func(p netip.Prefix) bool { return !p.IsValid() }):
		return errors.New("trust holds an invalid network")
	case cfg.Expires != 0 && (cfg.Expires < time.Second || cfg.Expires > maxExpiry):
		return fmt.Errorf("expires must be from 1s to %v", maxExpiry)
	case cfg.KeepAlive > 0 && cfg.KeepAlive < time.Second:
		return errors.New("keep-alives must be at least 1s apart")
	case cfg.TLS != nil && cfg.TLS.InsecureSkipVerify:
		return errors.New("the server's certificate is always checked: give its CA in place of InsecureSkipVerify")
	}
	return cfg.Dialect.check()
}

// servers returns where the line's requests go: the server or its proxy, then any backup.
func (cfg AccountConfig) servers() ([]*server, error) {
	transport := strings.ToUpper(cfg.Transport)
	if !slices.Contains([]string{"", transportUDP, transportTCP, transportTLS}, transport) {
		return nil, fmt.Errorf("transport %q is not udp, tcp or tls", cfg.Transport)
	}
	var main, domain, proxy, backup sipgo.Uri
	for _, field := range []struct {
		name, text string
		uri        *sipgo.Uri
	}{{"server", cfg.Server, &main}, {"domain", cfg.Domain, &domain}, {"proxy", cfg.Proxy, &proxy}, {"backup", cfg.Backup, &backup}} {
		if field.text == "" && field.uri != &main {
			continue
		}
		uri, named, err := parseServer(field.text)
		if err != nil {
			return nil, fmt.Errorf("%s %w", field.name, err)
		}
		if transport = cmp.Or(transport, named); named != "" && named != transport {
			return nil, fmt.Errorf("%s %q asks for %s, but the line uses %s", field.name, field.text, named, transport)
		}
		*field.uri = uri
	}
	if cfg.Proxy != "" {
		if cfg.Domain == "" {
			domain = main
		}
		main = proxy
	}
	transport = cmp.Or(transport, transportUDP)
	servers := []*server{cfg.serverAt(main, domain, transport)}
	if cfg.Backup != "" {
		servers = append(servers, cfg.serverAt(backup, domain, transport))
	}
	return servers, nil
}

func (cfg AccountConfig) serverAt(uri, domain sipgo.Uri, transport string) *server {
	s := &server{uri: uri, domain: domain, transport: transport}
	if domain.Host == "" {
		s.domain = uri
	}
	if transport == transportTLS {
		s.expect = certificate{uri.Host, cfg.TLS} // the configured name, not one that DNS gave (RFC 5922)
	}
	if cfg.Proxy != "" {
		route := uri
		route.UriParams = sipgo.HeaderParams{{K: "lr"}}
		if transport != transportUDP {
			route.UriParams.Add("transport", strings.ToLower(transport))
		}
		s.routes = []sipgo.Uri{route}
	}
	return s
}
