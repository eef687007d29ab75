package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/media"
)

// expectRun runs a command line, and checks its exit code and the stream that
// should have the news: standard output on success, else standard error.
func expectRun(t *testing.T, code int, want string, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	got := run(args, &stdout, &stderr)
	news, other := stdout.String(), stderr.String()
	if code != exitOK {
		news, other = other, news
	}
	if got != code || !strings.Contains(news, want) || other != "" {
		t.Errorf("ata %q: exit %d, want %d with %q\nstdout: %s\nstderr: %s", args, got, code, want, &stdout, &stderr)
	}
	return news
}

func saveFile(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestWrongUsage(t *testing.T) {
	t.Setenv("ATA_TOKEN", "")
	expectRun(t, exitOK, "serve", "--help")
	for args, want := range map[string]string{
		"":                                "name a command",
		"statsu":                          "status",
		"serve":                           "-c FILE",
		"serve --nope":                    "unknown flag",
		"serve -c x --log-level loud":     "--log-level",
		"status":                          "--url",
		"status --url 127.0.0.1:1":        "must look like",
		"status --url http://127.0.0.1:1": "ATA_TOKEN",
		"report -c x":                     "name one line",
		"test a b -c x":                   "name one line",
	} {
		expectRun(t, exitUsage, want, strings.Fields(args)...)
	}
}

func TestBadFileStartsNothing(t *testing.T) {
	dir := t.TempDir()
	file := saveFile(t, dir, "ata.yaml", "lines:\n  - {name: a, number: 1, server: 127.0.0.1, chanels: 2}")
	expectRun(t, exitFailure, file+":2: lines[0].chanels: unknown key", "serve", "-c", file)
	expectRun(t, exitFailure, "cannot read", "serve", "-c", file+".missing")
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("the folder now holds %v", entries)
	}
}

// addressWatcher is a log that passes on the HTTP address when it is announced.
type addressWatcher chan string

func (w addressWatcher) Write(line []byte) (int, error) {
	if m := regexp.MustCompile(`msg=listening sip=127\S+ http=(\S+)`).FindSubmatch(line); m != nil {
		w <- string(m[1])
	}
	return len(line), nil
}

// startServe runs ata serve until stop, which returns its exit code.
func startServe(t *testing.T, file string) (address string, stop func() int) {
	t.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	log, exit := make(addressWatcher, 1), make(chan int, 1)
	go func() { exit <- runContext(ctx, []string{"serve", "-c", file}, log, log) }()
	stop = sync.OnceValue(func() int { cancel(); return <-exit })
	select {
	case address = <-log:
		t.Cleanup(func() { stop() })
	case code := <-exit:
		t.Fatalf("serve ended with %d", code)
	}
	return address, stop
}

// silentServer is a SIP server that says nothing by itself.
func silentServer(t *testing.T) net.PacketConn {
	t.Helper()
	conn, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	return conn
}

// refuseCall waits for an INVITE to number, and ends it.
func refuseCall(t *testing.T, server net.PacketConn, number string) {
	t.Helper()
	_ = server.SetReadDeadline(time.Now().Add(30 * time.Second))
	packet := make([]byte, 4096)
	for {
		n, from, err := server.ReadFrom(packet)
		if err != nil {
			t.Fatal(err)
		}
		if bytes.HasPrefix(packet[:n], []byte("INVITE sip:"+number+"@")) {
			headers := regexp.MustCompile(`(?m)^(Via|From|To|Call-ID|CSeq):.*\n`).FindAllString(string(packet[:n]), -1)
			_, _ = server.WriteTo([]byte("SIP/2.0 486 Busy Here\r\n"+strings.Join(headers, "")+"Content-Length: 0\r\n\r\n"), from)
			return
		}
	}
}

const servedFile = `
sip: {listen: "127.0.0.1:0"}
rtp: {ports: any}
http: {listen: "%s"}
lines:
  - name: ロビー
    number: 0355550100
    server: %s
    register: false
    ports: [{name: red, role: dedicated}]
    emergency: {report: {to: 0355550119, message: fire.wav}}
`

func TestServeAndItsClients(t *testing.T) {
	t.Setenv("ATA_TOKEN", "")
	dir, server := t.TempDir(), silentServer(t)
	var wav bytes.Buffer
	if err := media.WriteWAV(&wav, make([]int16, 800)); err != nil {
		t.Fatal(err)
	}
	saveFile(t, dir, "fire.wav", wav.String())
	served := saveFile(t, dir, "served.yaml", fmt.Sprintf(servedFile, "127.0.0.1:0", server.LocalAddr()))
	address, stop := startServe(t, served)
	file := saveFile(t, dir, "ata.yaml", fmt.Sprintf(servedFile, address, server.LocalAddr()))

	expectRun(t, exitOK, "line ロビー (0355550100): up\n  callback window: closed\n  phone red (dedicated): unplugged\n", "status", "-c", file)
	expectRun(t, exitFailure, "give it with --url", "status", "-c", served)
	expectRun(t, exitFailure, `no line named "a/b"`, "report", "a/b", "-c", file)
	expectRun(t, exitFailure, "may not call an emergency number", "test", "ロビー", "--to", "1-1-9", "-c", file)
	expectRun(t, exitOK, "window is open", "test", "ロビー", "-c", file)
	expectRun(t, exitOK, "a hotline still dials", "test", "ロビー", "-c", file)
	expectRun(t, exitOK, "accepted", "report", "ロビー", "-c", file)
	expectRun(t, exitOK, "report to 0355550119: dialling", "status", "-c", file)
	expectRun(t, exitOK, "no report is running", "cancel", "ロビー", "-c", file)
	expectRun(t, exitOK, "report to 0355550119: cancelled", "status", "-c", file)
	refuseCall(t, server, "0355550119")

	t.Setenv("ATA_TOKEN", "wrong")
	expectRun(t, exitFailure, "refused the token", "status", "--url", "http://"+address)
	token, _ := store.ReadToken(filepath.Join(dir, "state"))
	t.Setenv("ATA_TOKEN", token)
	var status exchange.Status
	answer := expectRun(t, exitOK, "window_until", "status", "--json", "--url", "http://"+address+"/")
	if err := json.Unmarshal([]byte(answer), &status); err != nil || status.Lines[0].WindowUntil == nil {
		t.Errorf("%v: %s", err, answer)
	}
	if code := stop(); code != exitOK {
		t.Errorf("serve ended with %d", code)
	}

	address, _ = startServe(t, served)
	expectRun(t, exitOK, "callback window: open", "status", "--url", "http://"+address)
}

func TestStatusInWords(t *testing.T) {
	now := time.Now()
	var words strings.Builder
	describeLine(&words, exchange.LineStatus{
		Name: "lobby", Number: "0355550100", Reason: "403 \x1b[2J", WindowUntil: new(now.Add(90 * time.Second)),
		Ports: []exchange.PortStatus{
			{Name: "red", Role: "dedicated", Attached: true, OffHook: true, Call: 2},
			{Name: "desk", Role: "general", Attached: true, Ringing: true, Call: 2},
			{Name: "soft", Type: "sip", Role: "general", Attached: true, Contacts: []string{"sip:soft@192.0.2.7"}},
			{Name: "gate", Type: "sip", Role: "general"},
		},
		Calls: []exchange.CallStatus{{ID: 2, Kind: "callback", Incoming: true, Absent: "private", Answered: new(now.Add(-4 * time.Second))}},
	}, now)
	want := "line lobby (0355550100): DOWN: 403 \ufffd[2J" + `
  callback window: open, 1m30s left
  phone red (dedicated): in call 2
  phone desk (general): ringing
  phone soft (general): on hook
    registered at sip:soft@192.0.2.7
  phone gate (general): not registered
  call 2 (callback): from no number (private), answered 4s ago
`
	if words.String() != want {
		t.Errorf("got\n%s", &words)
	}
}
