package sip

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"testing"
	"time"
)

// selfSigned returns a server's settings, and the roots that trust them.
func selfSigned(t *testing.T, lifeLeft time.Duration) (*tls.Config, *x509.CertPool) {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{
		DNSNames: []string{"pbx.test"}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-2 * time.Hour), NotAfter: time.Now().Add(lifeLeft),
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		t.Fatal(err)
	}
	leaf, _ := x509.ParseCertificate(der)
	roots := x509.NewCertPool()
	roots.AddCert(leaf)
	return &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: private}}}, roots
}

func listenSecurely(t *testing.T, config *tls.Config) *Agent {
	loopback := netip.MustParseAddrPort("127.0.0.1:0")
	a, err := Listen(Options{Addr: loopback, TLSAddr: loopback, TLS: config, Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { abandon(a) })
	return a
}

// callBothWays registers a line as a phone of pbx, and has each call the other.
func callBothWays(t *testing.T, a, pbx *Agent, cfg AccountConfig) {
	atPBX := testLine{calls: make(chan *Call, 1)}
	phone, err := pbx.AddPhone(PhoneConfig{User: "1001", Password: "secret", OnCall: func(c *Call) { atPBX.calls <- c }})
	if err != nil {
		t.Fatal(err)
	}
	cfg.Username, cfg.Password, cfg.Register = "1001", "secret", true
	line := addLine(t, a, cfg)
	expectStatus(t, line, true, "")
	for callee, dial := range map[testLine]func(Invite, func(Event)) *Call{atPBX: line.Dial, line: phone.Dial} {
		ev := newEvents()
		dial(Invite{To: "1001", MediaPort: 20000}, ev.handle)
		in, _ := callee.incoming(t)
		in.Answer(20002)
		if got := ev.expect(t, MediaChanged, Answered).Media.Remote; got != netip.AddrPortFrom(a.Addr().Addr(), 20002) {
			t.Errorf("audio goes to %v", got)
		}
		in.HangUp()
		ev.expectEnd(t, 0)
	}
}

func TestCallsOverEachTransport(t *testing.T) {
	t.Parallel()
	for _, addr := range []string{"127.0.0.1:0", "[::1]:0"} {
		for _, transport := range []string{"udp", "tcp"} {
			t.Run(transport+addr, func(t *testing.T) {
				probe, err := net.ListenPacket("udp", addr)
				if err != nil {
					t.Skip(err)
				}
				_ = probe.Close()
				pbx := listen(t, addr)
				callBothWays(t, listen(t, addr), pbx, AccountConfig{Server: pbx.Addr().String(), Transport: transport})
			})
		}
	}
	t.Run("tls", func(t *testing.T) {
		config, roots := selfSigned(t, time.Hour)
		pbx := listenSecurely(t, config)
		callBothWays(t, listen(t, "127.0.0.1:0"), pbx, AccountConfig{Server: "sips:" + pbx.TLSAddr().String(), TLS: &tls.Config{RootCAs: roots}})
	})
}

func TestStatusSaysWhyAConnectionFailed(t *testing.T) {
	t.Parallel()
	good, roots := selfSigned(t, time.Hour)
	old, oldRoots := selfSigned(t, -time.Hour)
	pbx, a := listenSecurely(t, good), listen(t, "127.0.0.1:0")
	server := pbx.TLSAddr().String()

	// A connection that one line has checked must not vouch for another's settings.
	checked := addLine(t, a, AccountConfig{Number: "1", Server: server, Transport: "tls", Register: true, TLS: &tls.Config{RootCAs: roots}})
	expectStatus(t, checked, false, "set the line's password")

	for reason, cfg := range map[string]AccountConfig{
		"unknown authority":    {Server: server, TLS: &tls.Config{RootCAs: x509.NewCertPool()}},
		"is not for else.test": {Server: server, TLS: &tls.Config{RootCAs: roots, ServerName: "else.test"}},
		"has expired":          {Server: listenSecurely(t, old).TLSAddr().String(), TLS: &tls.Config{RootCAs: oldRoots}},
	} {
		cfg.Number, cfg.Transport, cfg.Register = "2", "tls", true
		expectStatus(t, addLine(t, a, cfg), false, reason)
	}

	gone := listen(t, "127.0.0.1:0")
	abandon(gone)
	trunk := addLine(t, a, AccountConfig{Server: gone.Addr().String(), Transport: "tcp", KeepAlive: time.Minute})
	expectStatus(t, trunk, true, "")
	expectStatus(t, trunk, false, fmt.Sprint(gone.Addr(), " refused the connection"))
}

func TestTLSLineTakesNoCallOverUDP(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		addLine(t, r.agent, AccountConfig{Number: lobbyNumber, Server: serverAddr, Transport: "tls"})
		r.server.newCall(lobbyNumber).request("INVITE", 1, audio(4000, "0"))
		r.server.expect("40")
	})
}

func TestBadTransportSettings(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		for _, cfg := range []AccountConfig{
			{Transport: "sctp"}, {Proxy: "a b"}, {Domain: "x>"}, {Backup: "[1.2]"}, {Backup: "sips:b", Transport: "udp"},
			{Expires: -time.Second}, {KeepAlive: time.Millisecond}, {TLS: &tls.Config{InsecureSkipVerify: true}},
		} {
			cfg.Server = serverAddr
			if _, err := r.agent.AddAccount(cfg); err == nil {
				t.Errorf("%+v was accepted", cfg)
			}
		}
	})
	if _, err := Listen(Options{TLSAddr: netip.MustParseAddrPort("127.0.0.1:0")}); err == nil {
		t.Error("listening for TLS without a certificate")
	}
}
