package adapter_test

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"log/slog"
	"net"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/config"
)

const proxiedFile = `
sip: {listen: "127.0.0.1:0", tls: {listen: "127.0.0.1:0", cert: both.pem, key: both.pem}}
rtp: {ports: any}
http: {listen: "127.0.0.1:0"}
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
	r := &rig{t: t, dir: t.TempDir()}
	donor := httptest.NewTLSServer(nil) // of a certificate for example.com
	donor.Close()
	cert := donor.TLS.Certificates[0]
	key, err := x509.MarshalPKCS8PrivateKey(cert.PrivateKey)
	r.must(err)
	both := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert.Certificate[0]}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	r.must(os.WriteFile(filepath.Join(r.dir, "both.pem"), both, 0o600))
	proxy, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	r.must(err)
	defer proxy.Close()
	r.must(proxy.SetDeadline(time.Now().Add(patience)))

	cfg, err := config.Parse(fmt.Appendf(nil, proxiedFile, proxy.Addr()), r.dir)
	r.must(err)
	r.adapter, err = adapter.Start(cfg, slog.New(slog.NewTextHandler(t.Output(), nil)))
	r.must(err)
	t.Cleanup(func() { r.closeWithin(r.adapter.Close) })

	accepted, err := proxy.Accept()
	r.must(err)
	conn, packet := tls.Server(accepted, &tls.Config{Certificates: []tls.Certificate{cert}}), make([]byte, 4096)
	defer conn.Close()
	r.must(conn.SetDeadline(time.Now().Add(patience)))
	n, err := conn.Read(packet)
	r.must(err)
	register, name := sipText(packet[:n]), conn.ConnectionState().ServerName
	if register.find(`^From:.*@([\w.]+)`) != "pbx.test" || register.header("Expires") != "120" || name != "example.com" {
		t.Errorf("the proxy, called %q, got\n%s", name, register)
	}
}
