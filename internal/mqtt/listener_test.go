package mqtt

import (
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"log/slog"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/internal/testenv"
)

type rig struct {
	*Listener
	t              *testing.T
	alarms, health chan string
}

func listen(t *testing.T, s *store.Store, broker Broker) *rig {
	r := &rig{t: t, alarms: make(chan string, 100), health: make(chan string, 100)}
	r.Listener = NewListener(Options{
		Store: s, Log: slog.New(slog.DiscardHandler),
		Trigger: func(_ Sensor, topic string) error { r.alarms <- topic; return nil },
		Health:  func(problem error) { r.health <- fmt.Sprint(problem) },
	})
	r.Configure(broker, smoke("smoke/+"))
	t.Cleanup(r.Close)
	return r
}

func smoke(topic string) []Sensor {
	return []Sensor{{Line: "lobby", Name: "smoke", Topic: topic, Values: []string{"on"}}}
}

func (r *rig) expect(from chan string, want string) {
	r.t.Helper()
	select {
	case got := <-from:
		if !strings.Contains(got, want) {
			r.t.Fatalf("got %q, want %q", got, want)
		}
	case <-time.After(30 * time.Second):
		r.t.Fatalf("%q never came", want)
	}
}

func TestRetainedAlarmIsActedOnOnce(t *testing.T) {
	t.Parallel()
	m, kept := testenv.StartMosquitto(t, ""), store.Memory()
	broker := Broker{URL: "mqtt://" + m.Addr}
	m.Publish("smoke/hall", "ON")
	r := listen(t, kept, broker)
	r.expect(r.alarms, "smoke/hall")

	m.Stop()
	r.expect(r.health, "connection was lost")
	m.Start()
	r.expect(r.health, "<nil>")
	m.Publish("smoke/attic", "ON")
	r.expect(r.alarms, "smoke/attic") // and no replay before it

	m.Publish("door", "ON")
	r.Configure(broker, append(smoke("smoke/+"), smoke("door")...))
	r.expect(r.alarms, "door")

	r.Close()
	m.Publish("smoke/hall", "OFF")
	m.Publish("smoke/hall", "ON")
	r = listen(t, kept, broker)
	r.expect(r.alarms, "smoke/hall") // a new fire, though the retained message looks the same
	m.Publish("smoke/cellar", "ON")
	r.expect(r.alarms, "smoke/cellar")
}

func TestRefusedAlarmIsNotRemembered(t *testing.T) {
	calls := 0
	l := NewListener(Options{Store: store.Memory(), Trigger: func(Sensor, string) error {
		if calls++; calls == 1 {
			return errors.New("not now")
		}
		return nil
	}})
	for range 3 {
		l.setSensors(smoke("smoke"))
		l.receive("smoke", []byte("on"), true)
	}
	if calls != 2 {
		t.Errorf("triggered %d times, want 2", calls)
	}
}

func TestTLSAndPassword(t *testing.T) {
	t.Parallel()
	lender := httptest.NewTLSServer(nil) // for its certificate
	lender.Close()
	roots := x509.NewCertPool()
	roots.AddCert(lender.Certificate())
	key, err := x509.MarshalPKCS8PrivateKey(lender.TLS.Certificates[0].PrivateKey)
	identity, passwords, addr := filepath.Join(t.TempDir(), "broker.pem"), filepath.Join(t.TempDir(), "passwords"), testenv.FreeAddr(t)
	pair := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	if err := errors.Join(err, os.WriteFile(identity, pair, 0o600), exec.Command(testenv.Program(t, "mosquitto_passwd"), "-c", "-b", passwords, "ata", "right").Run()); err != nil {
		t.Fatal(err)
	}
	host, port, _ := strings.Cut(addr, ":")
	m := testenv.StartMosquitto(t, fmt.Sprintf("listener %s %s\ncertfile %s\nkeyfile %[3]s\npassword_file %s\n", port, host, identity, passwords))
	m.Publish("smoke/hall", "ON")

	broker := Broker{URL: "mqtts://" + addr, Username: "ata", Password: "wrong"}
	r := listen(t, store.Memory(), broker)
	r.expect(r.health, "certificate")
	broker.Roots = roots
	r.Configure(broker, smoke("smoke/+"))
	r.expect(r.health, "not Authorized")
	broker.Password = "right"
	r.Configure(broker, smoke("smoke/+"))
	r.expect(r.alarms, "smoke/hall")
}
