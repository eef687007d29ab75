package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/ata/ata/internal/config"
)

func TestInitWritesAPrivateFileThatPassesTheCheck(t *testing.T) {
	t.Chdir(t.TempDir())
	secrets := map[config.Secret]bool{}
	for _, args := range [][]string{{"init"}, {"init", "--force"}} {
		expectRun(t, exitOK, "Wrote ata.yaml", args...)
		expectRun(t, exitFailure, "--force", "init")
		shown := expectRun(t, exitOK, "server: 127.0.0.1:5070", "check", "-c", "ata.yaml")
		cfg, err := config.Load("ata.yaml")
		if err != nil || cfg.Lines[0].Emergency.Report != nil {
			t.Fatalf("got %+v, %v", cfg, err)
		}
		shown += expectRun(t, exitOK, `"token": "********"`, "check", "-c", "ata.yaml", "--json")
		for _, secret := range []config.Secret{cfg.HTTP.Token, cfg.Lines[0].Password, cfg.Lines[0].Ports[0].Password} {
			if len(secret) < 20 || secrets[secret] || strings.Contains(shown, string(secret)) {
				t.Errorf("the secret %q is short, used again or shown", string(secret))
			}
			secrets[secret] = true
		}
		if info, _ := os.Stat("ata.yaml"); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
			t.Errorf("the mode is %v", info.Mode())
		}
		if err := os.Chmod("ata.yaml", 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func TestInitKeepsItsFlagsAsText(t *testing.T) {
	const user = `a": #b`
	text := expectRun(t, exitOK, "lines:", "init", "-o", "-", "--server", "[::1]:5070", "--number", "03-5555-0199", "--username", user)
	cfg, err := config.Parse([]byte(text), ".")
	if err != nil {
		t.Fatal(err)
	}
	if line := cfg.Lines[0]; line.Server != "[::1]:5070" || line.Number != "0355550199" || line.Username != user {
		t.Errorf("got %+v", line)
	}
	expectRun(t, exitUsage, `--server "a b" is not a host`, "init", "-o", "-", "--server", "a b")
	expectRun(t, exitUsage, "--number", "init", "-o", "-", "--number", "fire")
	expectRun(t, exitFailure, "cannot write", "init", "-c", filepath.Join(t.TempDir(), "no", "ata.yaml"))
}

func TestCheckPrintsSettingsThatReadBackTheSame(t *testing.T) {
	dir := t.TempDir()
	file := saveFile(t, dir, "ata.yaml", "rtp: {ports: any}\nlines:\n- {name: a, number: 0120, server: 127.0.0.1, expires: 60m, trust: [192.0.2.1], ports: [{name: p}]}")
	shown := expectRun(t, exitOK, "expires: 1h\n", "check", "-c", file)
	expectRun(t, exitOK, shown, "check", "-c", saveFile(t, dir, "again.yaml", shown))
	expectRun(t, exitOK, `"number": "0120"`, "check", "-c", file, "--json")
	expectRun(t, exitFailure, "bad.yaml:1: linse", "check", "-c", saveFile(t, dir, "bad.yaml", "linse: []"))
}

func TestLiveCheckFailsOnASilentServer(t *testing.T) {
	t.Parallel()
	file := saveFile(t, t.TempDir(), "ata.yaml",
		fmt.Sprintf("sip: {listen: '127.0.0.1:0'}\nlines: [{name: a, number: 1, server: '%s'}]", silentServer(t).LocalAddr()))
	var stdout, stderr strings.Builder
	code := run([]string{"check", "-c", file, "--live", "--json", "--timeout", "100ms"}, &stdout, &stderr)
	if code != exitFailure || !json.Valid([]byte(stdout.String())) || !strings.Contains(stdout.String(), "no answer from") {
		t.Errorf("exit %d\n%s%s", code, &stdout, &stderr)
	}
}
