//go:build unix

package interop

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/testenv"
)

// password is every account's, at Kamailio and at the adapter.
const password = "open-sesame"

// kamailio is a registrar and proxy that runs testdata/kamailio/kamailio.cfg.
type kamailio struct {
	*process
	plain, secure netip.AddrPort
	certificate   []byte // PEM
}

func startKamailio(t testing.TB) *kamailio {
	t.Helper()
	program := testenv.Program(t, "kamailio")
	if found, _ := filepath.Glob("/usr/lib*/*/kamailio/modules/tls.so"); len(found) == 0 {
		testenv.Missing(t, "Kamailio's TLS module")
	}
	dir := t.TempDir()
	certificate, key := selfSigned(t)
	k := &kamailio{plain: freeAddr(t), secure: freeAddr(t), certificate: certificate}
	script, err := os.ReadFile("testdata/kamailio/kamailio.cfg")
	must(t, err)
	addresses := strings.NewReplacer(
		"UDP_ADDR", "udp:"+k.plain.String(), "TCP_ADDR", "tcp:"+k.plain.String(), "TLS_ADDR", "tls:"+k.secure.String())
	config := filepath.Join(dir, "kamailio.cfg")
	must(t, os.WriteFile(config, []byte(addresses.Replace(string(script))), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "server.pem"), append(key, certificate...), 0o600))

	k.process = start(t, "Kamailio", exec.Command(program, "-DD", "-E", "-f", config, "-w", dir, "-Y", dir, "-m", "32"))
	dialWhenListening(k.process, k.secure).Close()
	return k
}

func (k *kamailio) addr(transport string) netip.AddrPort {
	if transport == "tls" {
		return k.secure
	}
	return k.plain
}

// dialWhenListening connects to a TCP port of a program that is starting.
func dialWhenListening(p *process, addr netip.AddrPort) (conn net.Conn) {
	p.t.Helper()
	eventually(p.t, p.name+" to listen", func() (err error) {
		if !p.running() {
			p.t.Fatalf("%s ended with %v", p.name, p.cmd.ProcessState)
		}
		conn, err = net.Dial("tcp", addr.String())
		return err
	})
	return conn
}

// selfSigned makes a certificate for 127.0.0.1 that is its own authority.
func selfSigned(t testing.TB) (certificate, key []byte) {
	t.Helper()
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	template := &x509.Certificate{
		Subject:   pkix.Name{CommonName: "test server"},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
		IPAddresses: []net.IP{loopback.AsSlice()},
		IsCA:        true, BasicConstraintsValid: true,
		KeyUsage: x509.KeyUsageDigitalSignature | x509.KeyUsageCertSign,
	}
	certificate, err = x509.CreateCertificate(rand.Reader, template, template, private.Public(), private)
	must(t, err)
	key, err = x509.MarshalPKCS8PrivateKey(private)
	must(t, err)
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})
}
