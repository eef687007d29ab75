//go:build unix

package interop

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/ata/ata/internal/client"
	"github.com/ata/ata/internal/exchange"
)

type lineStatus = exchange.LineStatus

// ata is an installation of the binary: a folder, a configuration and addresses,
// all of which outlast a restart.
type ata struct {
	*process // the latest run

	t         testing.TB
	dir       string
	sip, http netip.AddrPort
	api       client.Client
}

// install writes a configuration: the given YAML, with its line numbers
// unchanged, and then the sip, rtp and http sections.
func install(t testing.TB, yaml string) *ata {
	t.Helper()
	binary(t) // a slow build must not use up a peer's time
	a := &ata{t: t, dir: t.TempDir(), sip: freeAddr(t), http: freeAddr(t)}
	a.api = client.Client{URL: "http://" + a.http.String(), Token: "token-for-the-interop-tests"}
	if !strings.Contains(yaml, "shutdown_wait") {
		yaml += "\nshutdown_wait: 0s" // a test may end with its callback up
	}
	a.write("ata.yaml", fmt.Appendf(nil, "%s\nsip:\n  listen: %s\nrtp:\n  ports: any\nhttp:\n  listen: %s\n  token: %s\n",
		yaml, a.sip, a.http, a.api.Token))
	return a
}

// write puts a file beside the configuration.
func (a *ata) write(name string, content []byte) {
	a.t.Helper()
	must(a.t, os.WriteFile(filepath.Join(a.dir, name), content, 0o600))
}

// launch starts `ata serve` and expects nothing of it.
func (a *ata) launch() {
	a.t.Helper()
	a.process = start(a.t, "ata serve", exec.Command(binary(a.t), "serve", "-c", filepath.Join(a.dir, "ata.yaml")))
}

// serve starts `ata serve` and waits until it is healthy. Unless the test ends
// this run itself, it must stop cleanly when the test is over.
func (a *ata) serve() {
	a.t.Helper()
	a.launch()
	run := a.process
	a.t.Cleanup(func() {
		if a.process == run && !a.t.Failed() {
			a.stop()
		}
	})
	eventually(a.t, "/healthz", func() error {
		if !run.running() {
			a.t.Fatalf("ata serve ended with %v", run.cmd.ProcessState)
		}
		return a.health()
	})
}

func (a *ata) health() error {
	response, err := (&http.Client{Timeout: patience}).Get(a.api.URL + "/healthz")
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("got %s", response.Status)
	}
	return nil
}

// stop sends SIGTERM and requires a clean exit.
func (a *ata) stop() {
	a.t.Helper()
	a.signal(syscall.SIGTERM)
	a.wantExit(0)
	a.process = nil
}

// report presses a line's report button.
func (a *ata) report(line string) {
	a.t.Helper()
	_, err := a.api.Report(a.t.Context(), line)
	must(a.t, err)
}

// status returns the present state of a line.
func (a *ata) status(line string) lineStatus {
	a.t.Helper()
	answer, err := a.api.Status(a.t.Context())
	must(a.t, err)
	var status exchange.Status
	must(a.t, json.Unmarshal(answer, &status))
	for _, l := range status.Lines {
		if l.Name == line {
			return l
		}
	}
	a.t.Fatalf("no line %q in %s", line, answer)
	return lineStatus{}
}

// await returns the first state of a line that meets the condition.
func (a *ata) await(line, what string, met func(lineStatus) bool) (status lineStatus) {
	a.t.Helper()
	eventually(a.t, what, func() error {
		if status = a.status(line); met(status) {
			return nil
		}
		text, _ := json.Marshal(status) // it came from JSON
		return fmt.Errorf("the line is %s", text)
	})
	return status
}
