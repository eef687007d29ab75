package notify

import (
	"context"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"net"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/testenv"
)

// Debian's modules belong to Debian's interpreter, whatever is first on the path.
const python = "/usr/bin/python3"

func fire() Notice {
	return Notice{
		ID: "7", Line: "lobby", Number: "0355550100", Trigger: "煙\r\nBcc: x@example.net", Text: "火事です\n.\nSecond floor",
		Time: time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC), Position: &Position{35.5, -139.25}, Address: "1 Example Street",
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func fails(t *testing.T, err error, cause string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), "s3cret") {
		t.Errorf("got %v, want %q and no secret", err, cause)
	}
}

// loopbackCertificate writes httptest's certificate and key to one file.
func loopbackCertificate(t *testing.T) (path string, roots *x509.CertPool) {
	server := httptest.NewTLSServer(nil)
	defer server.Close()
	key, err := x509.MarshalPKCS8PrivateKey(server.TLS.Certificates[0].PrivateKey)
	must(t, err)
	path, roots = filepath.Join(t.TempDir(), "server.pem"), x509.NewCertPool()
	roots.AddCert(server.Certificate())
	must(t, os.WriteFile(path, slices.Concat(
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}),
		pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}),
	), 0o600))
	return path, roots
}

type received struct {
	To, Headers   []string
	Subject, Body string
	Authenticated bool
}

// startServer runs aiosmtpd, and returns a sender for it and a reader of its mail.
func startServer(t *testing.T, security Security) (Mail, func() received) {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Second)
	t.Cleanup(cancel)
	certificate, roots := loopbackCertificate(t)
	cmd := exec.CommandContext(ctx, testenv.Program(t, python), "testdata/smtpd.py", string(security), certificate)
	out, err := cmd.StdoutPipe()
	must(t, errors.Join(err, cmd.Start()))
	t.Cleanup(func() { _ = cmd.Wait() })
	m := Mail{Host: "127.0.0.1", Security: security, Roots: roots, From: "ata@example.net", To: []string{"guard@example.net"}}
	lines := json.NewDecoder(out)
	if err := lines.Decode(&m.Port); err != nil {
		if exec.CommandContext(ctx, python, "-c", "import aiosmtpd").Run() != nil {
			testenv.Missing(t, "python3-aiosmtpd")
		}
		t.Fatal("the mail server did not start: ", err)
	}
	return m, func() (mail received) {
		must(t, lines.Decode(&mail))
		return mail
	}
}

func TestMailOverTLS(t *testing.T) {
	for _, security := range []Security{StartTLS, TLS} {
		t.Run(string(security), func(t *testing.T) {
			m, next := startServer(t, security)
			m.Username, m.Password = "ata", "s3cret"
			must(t, m.Send(t.Context(), fire()))
			mail := next()
			if mail.Subject != "Emergency report: 煙 Bcc: x@example.net on lobby" || slices.Contains(mail.Headers, "Bcc") ||
				!slices.Equal(mail.To, m.To) || !mail.Authenticated {
				t.Errorf("received %+v", mail)
			}
			for _, want := range []string{
				"火事です\r\n.\r\nSecond floor", "2026-01-02 03:04:05 +00:00", "0355550100", "1 Example Street",
				"https://www.openstreetmap.org/?mlat=35.500000&mlon=-139.250000#map=17/35.500000/-139.250000",
			} {
				if !strings.Contains(mail.Body, want) {
					t.Errorf("no %q in %q", want, mail.Body)
				}
			}
			m.Password = "not s3cret"
			fails(t, m.Send(t.Context(), fire()), "535")
			m.Roots = x509.NewCertPool()
			fails(t, m.Send(t.Context(), fire()), "certificate")
		})
	}
}

func TestMailWithoutTLS(t *testing.T) {
	m, next := startServer(t, Plain)
	m.To = []string{"gone@example.net", "guard@example.net"}
	fails(t, m.Send(t.Context(), Notice{Line: "lobby", Trigger: "button", Drill: true, Failure: true}), "mail to gone@example.net")
	mail := next()
	if mail.To[0] != "guard@example.net" || mail.Subject != "[DRILL] Emergency report NOT DELIVERED: button on lobby" ||
		strings.Contains(mail.Body, "Map") {
		t.Errorf("received %+v", mail)
	}
	m.Security = StartTLS
	fails(t, m.Send(t.Context(), fire()), "STARTTLS")
}

func TestMuteAndDeadMailServers(t *testing.T) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	m := Mail{Host: "127.0.0.1", Port: listener.Addr().(*net.TCPAddr).Port, From: "ata@example.net", To: []string{"guard@example.net"}}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	fails(t, m.Send(ctx, fire()), "deadline exceeded")
	must(t, listener.Close())
	fails(t, m.Send(t.Context(), fire()), "refused")
}
