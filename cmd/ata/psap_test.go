package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/internal/psap"
)

func TestPSAPWrongUsage(t *testing.T) {
	for args, want := range map[string]string{
		"--listen 5070":              "--listen",
		"--public-address 0.0.0.0":   "--public-address",
		"--rtp-ports 9-1":            "rising range",
		"--trunk 127.0.0.1":          "host and port",
		"--delay -1s":                "--delay",
		"--talk-for 1h":              "10m",
		"--answer fire":              "--answer",
		"--number 100":               "NUMBER=USER",
		"--number 1=a --number 1=b":  "twice",
		"--number 119=a":             "reaches the centre",
		"--from secret":              "payphone",
		"--answer 200 --number 200=": "NUMBER=USER",
	} {
		expectRun(t, exitUsage, want, strings.Fields("psap "+args)...)
	}
	expectRun(t, exitFailure, "--say", "psap", "--say", saveFile(t, t.TempDir(), "hello.wav", "hello"))
}

// liftedPhoneOn starts an adapter that registers to a server, and lifts its dedicated phone.
func liftedPhoneOn(t *testing.T, server string) *handset.Phone {
	t.Helper()
	const token = "0123456789abcdef0123456789abcdef"
	cfg, err := config.Parse(fmt.Appendf(nil, `
sip: {listen: "127.0.0.1:0"}
rtp: {ports: any}
http: {listen: "127.0.0.1:0", token: %s}
lines:
  - {name: lobby, number: 0355550100, server: %q, username: 1001, password: secret, ports: [{name: red, role: dedicated}]}
`, token, server), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	running, err := adapter.Start(cfg, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		ctx, cancel := context.WithTimeout(context.Background(), 200*time.Millisecond)
		defer cancel()
		_ = running.Close(ctx) // its server has gone, and cannot confirm
	})
	phone, err := handset.Attach(t.Context(), handset.Options{URL: fmt.Sprint("http://", running.HTTPAddr()), Port: "red", Token: token})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(phone.Close)
	phone.Lift()
	return phone
}

func TestPSAPOnceTakesTheAdaptersReportAndCallsBack(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	events, stdout := io.Pipe()
	defer events.Close()
	exit := make(chan int, 1)
	go func() {
		defer stdout.Close()
		const args = "psap --listen 127.0.0.1:0 --password secret --once --json --hang-up-after 2s --delay 100ms --talk-for 2s"
		exit <- runContext(ctx, strings.Fields(args), stdout, t.Output())
	}()

	var phone *handset.Phone
	var event psap.Event
	for lines := json.NewDecoder(events); lines.Decode(&event) == nil; event = (psap.Event{}) {
		switch t.Log(event); event.Kind {
		case psap.Listening:
			phone = liftedPhoneOn(t, event.Subject)
		case psap.Registered:
			if err := phone.Dial("119"); err != nil {
				t.Error(err)
			}
			phone.Say(audiocheck.Tone(1900))
		}
	}
	if code := <-exit; code != exitOK {
		t.Errorf("exit %d", code)
	}
}
