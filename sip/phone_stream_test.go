package sip

import (
	"crypto/tls"
	"crypto/x509"
	"log/slog"
	"net/http/httptest"
	"net/netip"
	"testing"
	"time"
)

func TestPhonesOnTCPAndTLSAreCalledOverTheirConnections(t *testing.T) {
	t.Parallel()
	lender := httptest.NewTLSServer(nil) // for its certificate, which names 127.0.0.1
	lender.Close()
	roots := x509.NewCertPool()
	roots.AddCert(lender.Certificate())
	loopback := netip.MustParseAddrPort("127.0.0.1:0")
	pbx, err := Listen(Options{
		Addr: loopback, TLSAddr: loopback, TLS: &tls.Config{Certificates: lender.TLS.Certificates},
		Logger: slog.New(slog.DiscardHandler),
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { abandon(pbx) })

	for transport, server := range map[string]netip.AddrPort{"tcp": pbx.Addr(), "tls": pbx.tlsAddr} {
		desk := addPhone(t, pbx, PhoneConfig{User: transport, Password: deskPassword})
		cfg := AccountConfig{Username: transport, Password: deskPassword, Register: true, Server: server.String(), Transport: transport}
		if transport == "tls" {
			cfg.TLS = &tls.Config{RootCAs: roots}
		}
		far := addLine(t, listen(t, "127.0.0.1:0"), cfg)
		if got := receive(t, desk.changes); got[0].Transport != transport {
			t.Fatalf("registered as %+v, want %s", got, transport)
		}
		c, ev := desk.dial(Invite{})
		in, farEvents := far.incoming(t)
		in.Answer(20002)
		ev.expect(t, MediaChanged, Answered)
		farEvents.expect(t, MediaChanged)
		c.HangUp()
		farEvents.expectEnd(t, 0)

		far.dial(Invite{To: "*10", MediaPort: 20002})
		if got := receive(t, desk.calls).Callee(); got != "*10" {
			t.Errorf("over %s the phone called %q", transport, got)
		}
	}
}

func TestRestoredBindingWithoutItsConnection(t *testing.T) {
	t.Parallel()
	pbx, far := listen(t, "127.0.0.1:0"), listen(t, "127.0.0.1:0")
	line := addLine(t, far, AccountConfig{Server: pbx.Addr().String(), Trust: trusting("127.0.0.1/32")})
	restore := func(user, transport, host string) events {
		b := Binding{Contact: "sip:desk@" + host, Source: udpPeer(t, pbx).addr.String(), Transport: transport, Expires: time.Now().Add(time.Hour)}
		_, ev := addPhone(t, pbx, PhoneConfig{User: user, Bindings: []Binding{b}}).dial(Invite{})
		return ev
	}
	restore("secure", "tls", far.Addr().String()).expectEnd(t, 480)
	restore("hidden", "tcp", "phone.invalid").expectEnd(t, 480)
	ev := restore("direct", "tcp", far.Addr().String())
	receive(t, line.calls).Answer(20002)
	ev.expect(t, MediaChanged, Answered)
}
