package probe

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"log/slog"
	"net"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ata/ata/sip"
)

var anyPort = netip.MustParseAddrPort("127.0.0.1:0")

func listen(t *testing.T, options sip.Options) *sip.Agent {
	t.Helper()
	options.Addr, options.Logger = anyPort, slog.New(slog.DiscardHandler)
	agent, err := sip.Listen(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = agent.Close(context.Background()) })
	return agent
}

// registrar knows user 1001, and counts the changes to that user's registration.
func registrar(t *testing.T) (server *sip.Agent, roots *x509.CertPool, changes *atomic.Int32) {
	t.Helper()
	donor := httptest.NewTLSServer(nil) // of a certificate for 127.0.0.1
	donor.Close()
	roots, changes = x509.NewCertPool(), new(atomic.Int32)
	roots.AddCert(donor.Certificate())
	server = listen(t, sip.Options{TLSAddr: anyPort, TLS: &tls.Config{Certificates: donor.TLS.Certificates}})
	if _, err := server.AddPhone(sip.PhoneConfig{User: "1001", Password: "right", OnBindings: func([]sip.Binding) { changes.Add(1) }}); err != nil {
		t.Fatal(err)
	}
	server.SetTrace(func(m sip.Trace) {
		query := strings.HasPrefix(m.Text, "REGISTER ") || strings.HasPrefix(m.Text, "OPTIONS ")
		if !m.Sent && !query {
			t.Errorf("the server got %s", m.Text)
		}
	})
	return server, roots, changes
}

func lineTo(server fmt.Stringer) sip.AccountConfig {
	return sip.AccountConfig{Name: "lobby", Server: server.String(), Username: "1001", Password: "right", Register: true}
}

func silentServer(t *testing.T) net.Addr {
	t.Helper()
	socket, err := net.ListenPacket("udp", anyPort.String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = socket.Close() })
	return socket.LocalAddr()
}

func expect(ctx context.Context, t *testing.T, line sip.AccountConfig, patience time.Duration, ok bool, want string) {
	t.Helper()
	results, err := Run(ctx, []sip.AccountConfig{line}, Options{From: anyPort.Addr(), Patience: patience})
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(results[0].Steps); results[0].OK != ok || !strings.Contains(got, want) {
		t.Errorf("got %v with %s, want %v with %q", results[0].OK, got, ok, want)
	}
}

func TestSaysWhatToFix(t *testing.T) {
	t.Parallel()
	server, roots, _ := registrar(t)
	secure := func(config *tls.Config) func(*sip.AccountConfig) {
		return func(l *sip.AccountConfig) { l.Server, l.Transport, l.TLS = server.TLSAddr().String(), "tls", config }
	}
	for want, c := range map[string]struct {
		ok     bool
		change func(*sip.AccountConfig)
	}{
		"accepts 1001":           {true, func(*sip.AccountConfig) {}},
		"answers over TCP":       {true, func(l *sip.AccountConfig) { l.Transport = "tcp" }},
		"answers over UDP}]":     {true, func(l *sip.AccountConfig) { l.Register = false }},
		"localhost is at":        {true, func(l *sip.AccountConfig) { l.Server = fmt.Sprint("localhost:", server.Addr().Port()) }},
		"certificate is trusted": {true, secure(&tls.Config{RootCAs: roots})},
		"unknown authority":      {false, secure(&tls.Config{RootCAs: x509.NewCertPool()})},
		"is not for pbx.test":    {false, secure(&tls.Config{RootCAs: roots, ServerName: "pbx.test"})},
		"username and password":  {false, func(l *sip.AccountConfig) { l.Password = "wrong" }},
		"wants a login":          {false, func(l *sip.AccountConfig) { l.Password = "" }},
	} {
		line := lineTo(server.Addr())
		c.change(&line)
		expect(t.Context(), t, line, 20*time.Second, c.ok, want)
	}
}

func TestASilentBackupFailsTheLine(t *testing.T) {
	t.Parallel()
	server, _, _ := registrar(t)
	line := lineTo(server.Addr())
	line.Backup = silentServer(t).String()
	expect(t.Context(), t, line, time.Second, false, "{reach true false no answer from "+line.Backup)
}

func TestAStoppedCheckBlamesNoServer(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	expect(ctx, t, lineTo(silentServer(t)), time.Minute, false, "was stopped")
}

func TestLeavesARunningLineRegistered(t *testing.T) {
	t.Parallel()
	server, _, changes := registrar(t)
	line, up := lineTo(server.Addr()), make(chan bool, 8)
	line.OnStatus = func(s sip.Status) { up <- s.Up }
	if _, err := listen(t, sip.Options{}).AddAccount(line); err != nil || !<-up {
		t.Fatalf("the line did not register: %v", err)
	}
	for range 2 {
		expect(t.Context(), t, lineTo(server.Addr()), 20*time.Second, true, "registered now: 1")
	}
	if n := changes.Load(); n != 1 {
		t.Errorf("the registration changed %d times, want only the line's own", n)
	}
}
