package adapter_test

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/ata/ata/internal/testutil/rig"
)

const proxiedFile = `
sip: {listen: "127.0.0.1:0", tls: {listen: "127.0.0.1:0", cert: both.pem, key: both.pem}}
lines:
  - name: lobby
    number: 0355550100
    server: 127.0.0.1
    proxy: sips:%s
    domain: pbx.test
    expires: 2m
    tls: {ca: both.pem, server_name: example.com}
`

func TestNetworkSettingsReachTheWire(t *testing.T) {
	t.Parallel()
	r := rig.PrepareReal(t)
	donor := httptest.NewTLSServer(nil) // of a certificate for example.com
	donor.Close()
	cert := donor.TLS.Certificates[0]
	key, err := x509.MarshalPKCS8PrivateKey(cert.PrivateKey)
	r.Must(err)
	both := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert.Certificate[0]}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	r.Must(os.WriteFile(filepath.Join(r.Dir, "both.pem"), both, 0o600))
	proxy, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	r.Must(err)
	defer proxy.Close()
	r.Must(proxy.SetDeadline(time.Now().Add(rig.Patience)))

	r.Launch(fmt.Sprintf(proxiedFile, proxy.Addr()))

	accepted, err := proxy.Accept()
	r.Must(err)
	conn, packet := tls.Server(accepted, &tls.Config{Certificates: []tls.Certificate{cert}}), make([]byte, 4096)
	defer conn.Close()
	r.Must(conn.SetDeadline(time.Now().Add(rig.Patience)))
	n, err := conn.Read(packet)
	r.Must(err)
	register, name := sipText(packet[:n]), conn.ConnectionState().ServerName
	if register.find(`^From:.*@([\w.]+)`) != "pbx.test" || register.header("Expires") != "120" || name != "example.com" {
		t.Errorf("the proxy, called %q, got\n%s", name, register)
	}
}

// A stop may come before the HTTP server's goroutine has taken its listener.
func TestAStopAtOnceFreesTheHTTPPort(t *testing.T) {
	rig.Run(t, rig.Lobby, func(_ *testing.T, r *rig.Rig) {
		for range 500 {
			r.Restart()
		}
	})
}
