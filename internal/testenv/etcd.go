package testenv

import (
	"net"
	"os/exec"
	"testing"
	"time"
)

// StartEtcd runs a real etcd on loopback until the test ends, and returns its
// address. scheme is http or https, and flags are added to its own.
func StartEtcd(t testing.TB, scheme string, flags ...string) string {
	t.Helper()
	addr, peer := FreeAddr(t), "http://"+FreeAddr(t)
	process := exec.Command(Program(t, "etcd"), append([]string{
		"--data-dir", t.TempDir(), "--heartbeat-interval", "20", "--election-timeout", "100",
		"--listen-client-urls", scheme + "://" + addr, "--advertise-client-urls", scheme + "://" + addr,
		"--listen-peer-urls", peer, "--initial-advertise-peer-urls", peer, "--initial-cluster", "default=" + peer,
	}, flags...)...)
	Tether(process) // it has no children to sweep
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = process.Process.Kill()
		_ = process.Wait()
	})
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if conn, err := net.Dial("tcp", addr); err == nil {
			_ = conn.Close()
			return addr
		}
	}
	t.Fatal("etcd does not listen")
	return ""
}
