package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/api"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/media"
)

// follow runs a command that goes on until stop, which returns its exit code.
func follow(t *testing.T, args ...string) (await func(string), stop func() int) {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	reader, writer := io.Pipe()
	exit := make(chan int, 1)
	go func() {
		exit <- runContext(ctx, args, writer, writer)
		writer.Close()
	}()
	lines := bufio.NewScanner(reader)
	await = func(want string) {
		t.Helper()
		for !strings.Contains(lines.Text(), want) {
			if !lines.Scan() {
				t.Fatalf("ata %q never printed %q", args, want)
			}
		}
	}
	return await, func() int {
		cancel()
		_, _ = io.Copy(io.Discard, reader)
		return <-exit
	}
}

func TestACallIsTracedAndRecorded(t *testing.T) {
	t.Setenv("ATA_TOKEN", "")
	dir, server := t.TempDir(), silentServer(t)
	var wav bytes.Buffer
	if err := media.WriteWAV(&wav, make([]int16, 800)); err != nil {
		t.Fatal(err)
	}
	saveFile(t, dir, "fire.wav", wav.String())
	// The report resumes after the restart, and a stop would wait for the silent server.
	file := saveFile(t, dir, "ata.yaml", "shutdown_wait: 0s"+fmt.Sprintf(servedFile, "127.0.0.1:0", server.LocalAddr()))
	address, stopServing := startServe(t, file)
	ata := func(args string) []string {
		return append(strings.Fields(args), "-c", file, "--url", "http://"+address)
	}
	expectRun(t, exitOK, "No call has ended yet.", ata("calls")...)

	await, stop := follow(t, ata("trace --match 0355550119")...)
	await("Tracing SIP")
	expectRun(t, exitOK, "accepted", ata("report ロビー")...)
	refuseCall(t, server, "0355550119")
	await("sent to " + server.LocalAddr().String() + " over UDP")
	await("  INVITE sip:0355550119@")
	await("received from " + server.LocalAddr().String())
	await("  SIP/2.0 486 Busy Here")
	await("  ACK sip:")
	if code := stop(); code != exitOK {
		t.Errorf("trace ended with %d", code)
	}

	await, stop = follow(t, ata("trace --json")...)
	await("Tracing SIP")
	stopServing()
	await("the trace has ended")
	if code := stop(); code != exitFailure {
		t.Errorf("a trace that was cut off ended with %d", code)
	}

	address, _ = startServe(t, file)
	expectRun(t, exitOK, "to 0355550119", ata("calls ロビー")...)
	expectRun(t, exitOK, ",ロビー,report,false,'0355550119,", ata("calls --csv")...)
	expectRun(t, exitOK, `"number":"0355550119"`, ata("calls --json -n 1")...)
	expectRun(t, exitFailure, `no line named "gate"`, ata("calls gate")...)
	expectRun(t, exitUsage, "csv", ata("calls --json --csv")...)
	expectRun(t, exitUsage, "--limit", ata("calls -n 0")...)
}

func TestCallsInWords(t *testing.T) {
	at := time.Date(2026, 1, 2, 3, 4, 5, 0, time.Local)
	got := callTable([]exchange.Record{{
		Line: "lobby", Kind: "callback", Incoming: true, Number: "119", Ports: []string{"red"}, Outcome: "cleared by the far end",
		Started: at, Answered: new(at.Add(3 * time.Millisecond)), Ended: at.Add(time.Minute),
		CallbackAfterMS: new(int64(4200)), Received: 95, Lost: 5, JitterMS: 1.5,
	}, {Line: "lobby", Kind: "ordinary", Number: "1\x1b", Started: at, Outcome: "busy", Status: 486}})
	want := `STARTED              LINE   KIND      FAR END   PHONES  ANSWERED IN  LENGTH  LOSS  JITTER  OUTCOME
2026-01-02 03:04:05  lobby  callback  from 119  red     3ms          1m0s    5.0%  1.5ms   cleared by the far end; came 4.2s after the emergency call
2026-01-02 03:04:05  lobby  ordinary  to 1�     -       -            -       -     -       busy (SIP 486)
`
	if got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestTraceCannotSteerTheTerminal(t *testing.T) {
	got := describeMessage(api.Traced{
		Time: time.Date(2026, 1, 2, 3, 4, 5, 6e6, time.Local), Peer: "192.0.2.1:5060", Transport: "tcp", Text: "BYE\r\nSubject: \x1b[2J\r\n\r\n",
	})
	if want := "03:04:05.006 received from 192.0.2.1:5060 over TCP\n  BYE\n  Subject: \ufffd[2J\n"; got != want {
		t.Errorf("got %q", got)
	}
}
