package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/ata/ata/internal/handset"
)

// saveCertificate writes cert.pem and key.pem, for a name that is not the adapter's address.
func saveCertificate(t *testing.T, dir string) {
	t.Helper()
	private := ed25519.NewKeyFromSeed([]byte(rand.Text() + rand.Text())[:ed25519.SeedSize])
	template := &x509.Certificate{DNSNames: []string{"ata.example.net"}, NotAfter: time.Now().Add(time.Hour)}
	cert, certErr := x509.CreateCertificate(rand.Reader, template, template, private.Public(), private)
	key, keyErr := x509.MarshalPKCS8PrivateKey(private)
	if certErr != nil || keyErr != nil {
		t.Fatal(certErr, keyErr)
	}
	saveFile(t, dir, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert})))
	saveFile(t, dir, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
}

func TestClientsOverTLS(t *testing.T) {
	t.Parallel()
	const settings = `
sip: {listen: "127.0.0.1:0"}
rtp: {ports: any}
http: {listen: %q, token: a-token-for-this-test, tls: {cert: cert.pem, key: %s}}
lines: [{name: lobby, number: 0355550100, server: %q, register: false, ports: [{name: red}]}]
`
	dir, server := t.TempDir(), silentServer(t).LocalAddr()
	saveCertificate(t, dir)
	address, stop := startServe(t, saveFile(t, dir, "ata.yaml", fmt.Sprintf(settings, "127.0.0.1:0", "key.pem", server)))
	defer stop()

	clientDir := t.TempDir()
	cert, err := os.ReadFile(filepath.Join(dir, "cert.pem"))
	if err != nil {
		t.Fatal(err)
	}
	saveFile(t, clientDir, "cert.pem", string(cert))
	file := saveFile(t, clientDir, "ata.yaml", fmt.Sprintf(settings, address, "out-of-reach.pem", server))
	expectRun(t, exitOK, "healthy", "health", "-c", file)
	expectRun(t, exitOK, "lobby", "status", "-c", file)
	expectRun(t, exitFailure, "http.tls.key", "check", "-c", file)
	expectRun(t, exitFailure, "certificate", "health", "--url", "https://"+address)
	expectRun(t, exitFailure, "400", "health", "--url", "http://"+address)

	api, err := remote{file: file}.client()
	if err != nil {
		t.Fatal(err)
	}
	phone, err := handset.Attach(t.Context(), handset.Options{URL: api.URL, Token: api.Token, TLS: api.TLS, Port: "red"})
	if err != nil {
		t.Fatal(err)
	}
	phone.Close()

	saveCertificate(t, dir)
	renewed := saveFile(t, dir, "client.yaml", fmt.Sprintf(settings, address, "key.pem", server))
	expectRun(t, exitFailure, "not the one in http.tls.cert", "status", "-c", renewed)
	expectRun(t, exitOK, "", "reload", "-c", file)
	expectRun(t, exitOK, "lobby", "status", "-c", renewed)
}
