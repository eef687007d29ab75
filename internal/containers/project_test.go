//go:build containers && linux

package containers

import (
	"crypto/rand"
	"fmt"
	"io"
	mathrand "math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ata/ata/internal/testenv"
)

const patience = 40 * time.Second

func uniqueName() string { return "atatest" + strings.ToLower(rand.Text()[:10]) }

// bench is what the tests share: the images, and a supply of host ports.
type bench struct {
	builder, image string
	compose        []string
	lastPort       atomic.Int32
}

func newBench(t *testing.T) *bench {
	t.Helper()
	testenv.Program(t, "docker")
	if _, err := try(nil, "docker", "info"); err != nil {
		testenv.Missing(t, "a running Docker engine")
	}
	b := &bench{builder: builderImage(t), image: uniqueName(), compose: []string{"docker", "compose"}}
	if _, err := try(nil, "docker", "compose", "version"); err != nil {
		b.compose = []string{testenv.Program(t, "docker-compose")}
	}
	b.lastPort.Store(30000 + mathrand.Int32N(1000)*2) // below the ports that the system hands out
	run(t, nil, "docker", "build", "--force-rm", "--network=none", "--build-arg", "BUILDER="+b.builder, "-f", "deploy/Dockerfile", "-t", b.image, ".")
	t.Cleanup(func() { run(t, nil, "docker", "rmi", b.image) })
	return b
}

// ports finds a run of free ports that starts at an even one.
func (b *bench) ports() (first int, span string) {
	const count = 8
	for {
		first = int(b.lastPort.Add(count))
		if areFree(first, count) {
			return first, fmt.Sprintf("%d-%d", first, first+count-1)
		}
	}
}

func areFree(first, count int) bool {
	var held []io.Closer
	for port := first; port < first+count; port++ {
		if udp, err := net.ListenPacket("udp", loopback(port)); err == nil {
			held = append(held, udp)
		}
		if tcp, err := net.Listen("tcp", loopback(port)); err == nil {
			held = append(held, tcp)
		}
	}
	for _, socket := range held {
		_ = socket.Close()
	}
	return len(held) == 2*count
}

func loopback(port int) string { return fmt.Sprint("127.0.0.1:", port) }

// project is one compose file, under a name and on ports of its own.
type project struct {
	t                 *testing.T
	name              string
	command, env      []string
	http, sip, centre int
	centreRTP         string
}

// project prepares a compose file, whose services use the image already built.
func (b *bench) project(t *testing.T, file string, services ...string) *project {
	t.Helper()
	first, _ := b.ports()
	_, rtp := b.ports()
	p := &project{t: t, name: uniqueName(), http: first, sip: first + 2, centre: first + 4}
	_, p.centreRTP = b.ports()
	p.command = slices.Concat(b.compose, []string{"-p", p.name, "-f", file})
	p.set("BUILDER", b.builder)
	p.set("HTTP_PORT", fmt.Sprint(p.http))
	p.set("SIP_PORT", fmt.Sprint(p.sip))
	p.set("PSAP_PORT", fmt.Sprint(p.centre))
	p.set("RTP_PORTS", rtp)
	p.set("PSAP_RTP_PORTS", p.centreRTP)
	offline := "services:\n"
	for _, service := range services {
		offline += fmt.Sprintf("  %s: {image: %s}\n", service, b.image)
	}
	p.extend(offline)
	return p
}

func (p *project) set(name, value string) { p.env = append(p.env, name+"="+value) }

// extend lays another compose file over the project's.
func (p *project) extend(text string) {
	path := filepath.Join(p.t.TempDir(), "more.yml")
	must(p.t, os.WriteFile(path, []byte(text), 0o600))
	p.command = append(p.command, "-f", path)
}

func (p *project) compose(args ...string) string {
	p.t.Helper()
	return run(p.t, p.env, slices.Concat(p.command, args)...)
}

// up starts the project and waits for its line to register.
func (p *project) up() (adapter string) {
	p.t.Helper()
	p.t.Cleanup(func() {
		if p.t.Failed() {
			logs, _ := try(p.env, append(p.command, "logs", "--no-color")...)
			p.t.Log(logs)
		}
		p.compose("down", "--volumes")
	})
	p.compose("up", "-d", "--no-build")
	adapter = p.compose("ps", "-q", "ata")
	awaitReady(p.t, adapter)
	return adapter
}

func awaitReady(t *testing.T, adapter string) {
	t.Helper()
	eventually(t, func() error {
		_, err := try(nil, "docker", "exec", adapter, "ata", "health", "--ready", "-c", "ata.yaml")
		return err
	})
}

func token(t *testing.T, adapter string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "token")
	run(t, nil, "docker", "cp", adapter+":/var/lib/ata/token", path)
	text, err := os.ReadFile(path)
	must(t, err)
	return strings.TrimSpace(string(text))
}

// awaitOutput waits until a command prints some text.
func awaitOutput(t *testing.T, want string, args ...string) {
	t.Helper()
	eventually(t, func() error {
		if out, err := try(nil, args...); err != nil || strings.Contains(out, want) {
			return err
		} else {
			return fmt.Errorf("%v does not print %q:\n%s", args, want, out)
		}
	})
}

func eventually(t *testing.T, check func() error) {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(250 * time.Millisecond) {
		if err := check(); err == nil {
			return
		} else if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}
