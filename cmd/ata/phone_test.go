package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/textphone"
	"github.com/ata/ata/media"
)

const twoPhonesFile = `
region: %s
sip: {listen: "127.0.0.1:0"}
rtp: {ports: any}
http: {listen: "127.0.0.1:0", token: 0123456789abcdef0123456789abcdef}
lines:
  - name: lobby
    number: 0355550100
    server: %s
    register: false
    ports:
      - {name: hall, extension: 21}
      - {name: desk, extension: 22, caller_id: true}
      - {name: soft, type: sip, password: a-long-enough-password}
`

// twoPhones starts an adapter, and returns the flags that find it.
func twoPhones(t *testing.T, region string) []string {
	t.Helper()
	dir, text := t.TempDir(), fmt.Sprintf(twoPhonesFile, region, silentServer(t).LocalAddr())
	cfg, err := config.Parse([]byte(text), dir)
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
		_ = running.Close(ctx) // its server never answers
	})
	return []string{"phone", "-c", saveFile(t, dir, "ata.yaml", text), "--url", fmt.Sprint("http://", running.HTTPAddr())}
}

func TestPhoneRefusals(t *testing.T) {
	t.Parallel()
	phone := twoPhones(t, "jp")
	for _, c := range []struct {
		code       int
		args, want string
	}{
		{exitUsage, "-e lift", "name one analog port"},
		{exitUsage, "hall -e lift;dail", "line 1: dail: unknown step"},
		{exitUsage, "hall -e lift --region fr", "[jp"},
		{exitUsage, "hall -e lift --standard x", "bellcore"},
		{exitUsage, "hall --audio --script -", "both"},
		{exitFailure, "attic -e lift", "has: hall, desk"},
		{exitFailure, "soft -e lift", "SIP phone"},
	} {
		expectRun(t, c.code, c.want, slices.Concat(phone, strings.Fields(c.args))...)
	}
	for script, want := range map[string]string{
		"dial 1":                       "lift it first",
		"expect ring within 50ms":      "not within 50ms; the phone is on hook",
		"expect no lamp off for 500ms": "it happened",
	} {
		var stdout, stderr bytes.Buffer
		code := runContext(t.Context(), slices.Concat(phone, []string{"hall", "-e", script}), &stdout, &stderr)
		if code != exitFailure || !strings.Contains(stderr.String(), want) {
			t.Errorf("%s: exit %d, %q; want %q", script, code, &stderr, want)
		}
	}
}

func TestOnePhoneCallsAnother(t *testing.T) {
	t.Parallel()
	phone, dir := twoPhones(t, "uk"), t.TempDir()
	voice := make([]int16, 30*media.SampleRate)
	audiocheck.Tone(1900).Fill(voice)
	raw, _ := binary.Append(nil, binary.LittleEndian, voice)
	mic, recorded := saveFile(t, dir, "mic.raw", string(raw)), filepath.Join(dir, "heard here.wav")

	keys, _ := media.DTMF("47")
	var wav bytes.Buffer
	if err := media.WriteWAV(&wav, voice[:keys.Fill(voice)]); err != nil {
		t.Fatal(err)
	}
	played := saveFile(t, dir, "keys.wav", wav.String())

	events, stdout := io.Pipe()
	var phones sync.WaitGroup
	defer phones.Wait()
	phones.Go(func() {
		defer stdout.Close()
		script := "expect caller 21; expect ring; lift; record " + recorded + "; expect sound; play " + played + "; wait 200ms"
		if code := runContext(t.Context(), slices.Concat(phone, []string{"desk", "--json", "-e", script}), stdout, t.Output()); code != exitOK {
			t.Errorf("the called phone: exit %d", code)
		}
	})
	var kinds []string
	for lines := bufio.NewScanner(events); lines.Scan(); {
		var e textphone.Event
		if err := json.Unmarshal(lines.Bytes(), &e); err != nil || e.Kind == "caller" && e.Standard != "bt" {
			t.Errorf("%s: %v", lines.Bytes(), err)
		}
		if kinds = append(kinds, e.Kind); len(kinds) == 1 { // it is plugged in
			phones.Go(func() {
				const script = "lift; expect tone dial; dial 22#; expect keys 47"
				expectRun(t, exitOK, "tone      dial", slices.Concat(phone, []string{"hall", "--mic", mic, "-e", script})...)
			})
		}
	}
	if want := "line polarity caller ring lift"; !strings.HasPrefix(strings.Join(kinds, " "), want) {
		t.Errorf("events %q, want %q first", kinds, want)
	}
	data, _ := os.ReadFile(recorded)
	heard, err := media.ReadWAV(bytes.NewReader(data))
	if err != nil || audiocheck.Peak(heard, 1900) < 100 {
		t.Errorf("the caller's microphone is not in the recording: %v", err)
	}
}
