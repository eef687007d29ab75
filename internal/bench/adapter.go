package main

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"
)

const (
	// secret is the API token and every port's password.
	secret = "bench-only-0123456789abcdef"
	// patience bounds every wait for something that should take a moment.
	patience = time.Minute

	commonConfig = "sip: {listen: '127.0.0.1:0'}\nhttp: {listen: '127.0.0.1:0', token: " + secret + "}\n"
)

var (
	loopback      = netip.AddrFrom4([4]byte{127, 0, 0, 1})
	listeningLine = regexp.MustCompile(`msg=listening sip=(\S+) http=(\S+) `)
)

// adapter is a running `ata serve`.
type adapter struct {
	process
	sip, http netip.AddrPort
	started   time.Time
	logFile   string
}

// serve starts the binary and waits until it listens. The YAML needs no
// listening addresses or token. The caller stops the adapter.
func (b *bench) serve(ctx context.Context, yaml string) (*adapter, error) {
	dir, err := os.MkdirTemp(b.dir, "serve-")
	if err != nil {
		return nil, err
	}
	config := filepath.Join(dir, "ata.yaml")
	if err := os.WriteFile(config, []byte(commonConfig+yaml), 0o600); err != nil {
		return nil, err
	}
	log, err := os.Create(filepath.Join(dir, "log"))
	if err != nil {
		return nil, err
	}
	defer log.Close()

	a := &adapter{process: process{exec.Command(b.binary, "serve", "-c", config)}, started: time.Now(), logFile: log.Name()}
	a.cmd.Stderr = log
	if err := a.cmd.Start(); err != nil {
		return nil, err
	}
	if err := a.awaitListening(ctx); err != nil {
		a.stop()
		return nil, err
	}
	return a, nil
}

func (a *adapter) awaitListening(ctx context.Context) error {
	for {
		log, err := os.ReadFile(a.logFile)
		if err != nil {
			return err
		}
		if found := listeningLine.FindSubmatch(log); found != nil {
			if err := a.sip.UnmarshalText(found[1]); err != nil {
				return err
			}
			return a.http.UnmarshalText(found[2])
		}
		// A process that has ended has no resident set.
		if _, err := a.memory(); err != nil || time.Since(a.started) > patience {
			log, _ = os.ReadFile(a.logFile)
			return fmt.Errorf("ata did not start listening:\n%.2000s", log)
		}
		if err := pause(ctx, 10*time.Millisecond); err != nil {
			return err
		}
	}
}

// request calls the HTTP API and returns the body of a successful answer.
func (a *adapter) request(ctx context.Context, method, path string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, "http://"+a.http.String()+path, nil)
	if err != nil {
		return "", err
	}
	request.Header.Set("Authorization", "Bearer "+secret)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode >= http.StatusMultipleChoices {
		err = fmt.Errorf("%s %s: %s: %.200s", method, path, response.Status, body)
	}
	return string(body), err
}
