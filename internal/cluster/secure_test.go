package cluster_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"math/big"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/testenv"
)

// selfSigned returns a certificate for loopback, whose key is in file.key, and a client that uses both.
func selfSigned(t *testing.T) (file string, client *tls.Config) {
	key, keyErr := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "etcd"}, SerialNumber: big.NewInt(1), IsCA: true, BasicConstraintsValid: true,
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	cert, certErr := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	private, privateErr := x509.MarshalPKCS8PrivateKey(key)
	text, keyText := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})
	file = filepath.Join(t.TempDir(), "cert.pem")
	if err := errors.Join(keyErr, certErr, privateErr, os.WriteFile(file, text, 0o600), os.WriteFile(file+".key", keyText, 0o600)); err != nil {
		t.Fatal(err)
	}
	client = &tls.Config{RootCAs: x509.NewCertPool(), Certificates: []tls.Certificate{{Certificate: [][]byte{cert}, PrivateKey: key}}}
	client.RootCAs.AppendCertsFromPEM(text)
	return file, client
}

func TestEtcdWithTLSAndAPassword(t *testing.T) {
	t.Parallel()
	file, client := selfSigned(t)
	etcd := testenv.StartEtcd(t, "https", "--cert-file", file, "--key-file", file+".key", "--trusted-ca-file", file, "--bcrypt-cost", "4")
	for _, command := range []string{
		"user add root:root", "user grant-role root root", "user add ata:right", "role add ata",
		"role grant-permission ata --prefix readwrite /ata/", "user grant-role ata ata", "auth enable",
	} {
		args := append([]string{"--endpoints", "https://" + etcd, "--cacert", file, "--cert", file, "--key", file + ".key", "--command-timeout", "30s"}, strings.Fields(command)...)
		if out, err := exec.CommandContext(t.Context(), testenv.Program(t, "etcdctl"), args...).CombinedOutput(); err != nil {
			t.Fatalf("etcdctl %s: %v: %s", command, err, out)
		}
	}
	start := func(name, password string, client *tls.Config) *machine {
		m := newMachine(t, name, etcd)
		m.options.TLS, m.options.Username, m.options.Password = client, "ata", password
		return m.start(t)
	}
	awaitShares(t, start("a", "right", client), start("b", "right", client))
	for cause, m := range map[string]*machine{
		"authentication failed": start("c", "wrong", client),
		"certificate":           start("d", "right", &tls.Config{RootCAs: x509.NewCertPool()}),
	} {
		eventually(t, "an alarm says "+cause, func() (said bool) {
			m.locked(func() { said = strings.Contains(strings.Join(m.alarms, ""), cause) })
			return said
		})
	}
}
