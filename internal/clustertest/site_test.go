//go:build cluster && linux

package clustertest

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/client"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/media"
)

const (
	secret = "cluster-test-0123456789abcdef"
	// centreNumber is made an emergency number in these files, and is none elsewhere.
	centreNumber = "0355550119"
	lobby        = "lobby"
	lobbyNumber  = "0355550100"
	sipPort      = 5060
)

// site is three nodes, etcd and a centre on one lan.
type site struct {
	lan
	etcd   *machine
	nodes  []*node
	centre *psap.Centre
	lines  []string // the lobby first
	file   string   // which every node runs
}

// node is a machine that runs ata.
type node struct {
	*machine
	api client.Client
}

// newSite has etcd and the centre running, and the nodes not yet.
func newSite(t *testing.T, number byte) *site {
	t.Parallel()
	s := &site{lan: newLAN(t, number)}
	s.etcd = s.newMachine("etcd", etcdHost)
	s.startEtcd()
	for i, name := range []string{"a", "b", "c"} {
		m := s.newMachine(name, firstNodeHost+byte(i))
		s.nodes = append(s.nodes, &node{m, client.Client{URL: fmt.Sprintf("http://%s:8080", m.addr), Token: secret}})
	}
	var err error
	s.centre, err = psap.ListenAsRegistrar(psap.Options{
		Addr: netip.AddrPortFrom(s.addr(centreHost), sipPort), Logger: slog.New(slog.DiscardHandler),
	}, secret)
	must(t, "starting the centre", err)
	t.Cleanup(func() { _ = s.centre.Close(t.Context()) }) // which has ended, so nobody is waited for
	return s
}

// startSite returns once each node has registered its third of six lines.
func startSite(t *testing.T, number byte) *site {
	s := newSite(t, number)
	s.lines = []string{lobby, "flat1", "flat2", "flat3", "flat4", "flat5"}
	s.writeFile()
	s.start(s.nodes...)
	s.awaitSpread(s.nodes...)
	return s
}

// soon is the context of one wait.
func (s *site) soon() context.Context {
	ctx, cancel := context.WithTimeout(s.t.Context(), patience)
	s.t.Cleanup(cancel)
	return ctx
}

func (s *site) startEtcd() {
	url := fmt.Sprintf("http://%s:2379", s.etcd.addr)
	s.etcd.run(nil, testenv.Program(s.t, "etcd"), "--data-dir=data", "--logger=zap", "--log-level=error",
		"--listen-client-urls="+url, "--advertise-client-urls="+url, "--listen-peer-urls=http://127.0.0.1:2380")
	eventually(s.t, "etcd", func() error { return s.etcdctl("endpoint", "health").Run() })
}

func (s *site) etcdctl(args ...string) *exec.Cmd {
	return exec.Command(testenv.Program(s.t, "etcdctl"), append(args, fmt.Sprintf("--endpoints=%s:2379", s.etcd.addr))...)
}

func (s *site) get(url string) (string, error) {
	request, err := http.NewRequestWithContext(s.soon(), http.MethodGet, url, nil)
	must(s.t, url, err)
	request.Header.Set("Authorization", "Bearer "+secret)
	request.Close = true // the node may have died by the next request
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return "", fmt.Errorf("%s: %s", url, response.Status)
	}
	body, err := io.ReadAll(response.Body)
	return string(body), err
}

func (s *site) awaitOK(url string) {
	s.t.Helper()
	eventually(s.t, url, func() error {
		_, err := s.get(url)
		return err
	})
}

func (s *site) writeFile() {
	dir := s.t.TempDir()
	message := make(media.Clip, messageSamples)
	audiocheck.Tone(messageHz).Fill(message)
	wav, err := os.Create(filepath.Join(dir, "message.wav"))
	must(s.t, "creating the message", err)
	defer wav.Close()
	must(s.t, "writing the message", media.WriteWAV(wav, message))

	var yaml strings.Builder
	fmt.Fprintf(&yaml, "http: {listen: '0.0.0.0:8080', token: %[1]s}\ncluster: {etcd: ['%s:2379'], secret: %[1]s}\nlines:\n", secret, s.etcd.addr)
	for i, name := range s.lines {
		fmt.Fprintf(&yaml, "  - {name: %s, username: %[1]s, number: '035555010%d', server: '%s', password: %s,\n", name, i, s.centre.Addr(), secret)
		if name != lobby {
			fmt.Fprintf(&yaml, "     ports: [{name: %s}]}\n", name)
			continue
		}
		fmt.Fprintf(&yaml, "     ports: [{name: red, role: dedicated}, {name: desk}], voicemail: {rings: 1},\n"+
			"     emergency: {numbers: ['%s'], report: {to: '%[1]s', message: message.wav, repeats: 10}}}\n", centreNumber)
	}
	s.file = filepath.Join(dir, "ata.yaml")
	must(s.t, "writing the file", os.WriteFile(s.file, []byte(yaml.String()), 0o600))
}

func (s *site) start(nodes ...*node) {
	for _, n := range nodes {
		n.run([]string{"ATA_CLUSTER_NODE=" + n.name, "ATA_STATE_DIR=" + filepath.Join(n.dir, "state"), "CLUSTER_SECRET=" + secret, "API_TOKEN=" + secret},
			os.Getenv(binaryVariable), "serve", "-c", s.file)
	}
	for _, n := range nodes {
		s.awaitOK(n.api.URL + "/healthz")
	}
}

func (s *site) except(one *node) []*node {
	return slices.DeleteFunc(slices.Clone(s.nodes), func(n *node) bool { return n == one })
}
