package sip

import (
	"context"
	"log/slog"
	"net"
	"net/netip"
	"strings"
	"testing"
)

// namelessDNS knows no name, and asks no server.
type namelessDNS struct{}

func (namelessDNS) LookupSRV(context.Context, string, string, string) (string, []*net.SRV, error) {
	return "", nil, &net.DNSError{IsNotFound: true}
}

func (namelessDNS) LookupNetIP(context.Context, string, string) ([]netip.Addr, error) {
	return nil, &net.DNSError{IsNotFound: true}
}

func TestProbeNamesAServerThatDNSLacks(t *testing.T) {
	a, err := Listen(Options{Addr: netip.MustParseAddrPort("127.0.0.1:0"), Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	a.resolver = namelessDNS{}
	line := AccountConfig{Number: "1001", Server: "one.test", Backup: "two.test", Register: true}
	found, err := a.Probe(t.Context(), line)
	if err != nil || len(found) != 2 || found[0].Backup || !found[1].Backup || found[0].Addr.IsValid() ||
		!strings.Contains(found[0].Problem, "no address for one.test") || !strings.Contains(found[1].Problem, "no address for two.test") {
		t.Errorf("found %+v, %v", found, err)
	}
	_ = a.Close(t.Context())
	if _, err := a.Probe(t.Context(), line); err == nil {
		t.Error("a closed agent probed")
	}
}
