package testenv

import (
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"testing"
	"time"
)

// Mosquitto is a real MQTT broker on loopback, which keeps its retained
// messages across a restart. Anybody may use it.
type Mosquitto struct {
	Addr    string
	t       testing.TB
	file    string
	process *exec.Cmd
}

// StartMosquitto runs a broker until the test ends. more is added to its settings.
func StartMosquitto(t testing.TB, more string) *Mosquitto {
	t.Helper()
	dir := t.TempDir()
	m := &Mosquitto{Addr: FreeAddr(t), t: t, file: filepath.Join(dir, "mosquitto.conf")}
	_, port, _ := net.SplitHostPort(m.Addr)
	self, err := user.Current()
	if err != nil {
		t.Fatal(err)
	}
	settings := "per_listener_settings true\nuser " + self.Username + "\npersistence true\npersistence_location " + dir + "/\n" +
		"log_type error\nlistener " + port + " 127.0.0.1\nallow_anonymous true\n" + more
	if err := os.WriteFile(m.file, []byte(settings), 0o600); err != nil {
		t.Fatal(err)
	}
	m.Start()
	t.Cleanup(m.Stop)
	return m
}

// FreeAddr returns a TCP address on loopback that nothing listens on.
func FreeAddr(t testing.TB) string {
	t.Helper()
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	return l.Addr().String()
}

// Start runs a stopped broker, and waits until it listens.
func (m *Mosquitto) Start() {
	m.t.Helper()
	process := exec.Command(Program(m.t, "mosquitto"), "-c", m.file)
	process.Stderr = m.t.Output()
	Tether(process) // it has no children to sweep
	if err := process.Start(); err != nil {
		m.t.Fatal(err)
	}
	m.process = process
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if conn, err := net.Dial("tcp", m.Addr); err == nil {
			_ = conn.Close()
			return
		}
	}
	m.Stop()
	m.t.Fatal("mosquitto does not listen")
}

// Stop ends the broker.
func (m *Mosquitto) Stop() {
	if m.process != nil {
		_ = m.process.Process.Signal(os.Interrupt)
		_ = m.process.Wait()
		m.process = nil
	}
}

// Publish sends a retained message with mosquitto's own client.
func (m *Mosquitto) Publish(topic, payload string) {
	m.t.Helper()
	host, port, _ := net.SplitHostPort(m.Addr)
	publish := exec.CommandContext(m.t.Context(), Program(m.t, "mosquitto_pub"), "-h", host, "-p", port, "-q", "1", "-r", "-t", topic, "-m", payload)
	if out, err := publish.CombinedOutput(); err != nil {
		m.t.Fatalf("mosquitto_pub: %v: %s", err, out)
	}
}
