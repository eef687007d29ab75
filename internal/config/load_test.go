package config

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/media"
)

func writeFile(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestReportMessage(t *testing.T) {
	dir, samples := t.TempDir(), media.Clip{1, -2, 3}
	var wav bytes.Buffer
	if err := media.WriteWAV(&wav, samples); err != nil {
		t.Fatal(err)
	}
	writeFile(t, dir, "fire.wav", wav.String())
	load := func(message string, strategy Strategy) (*Config, error) {
		return Load(writeFile(t, dir, "ata.yaml", fmt.Sprintf(
			"%s    emergency: {report: {to: 0355550119, message: %s}, callback: {strategy: %s}}", minimal, message, strategy)))
	}
	for strategy, then := range map[Strategy]Then{StrategyDirect: ThenConnect, StrategyFast: ThenHangUp} {
		cfg, err := load("fire.wav", strategy)
		if err != nil {
			t.Fatal(err)
		}
		r := cfg.Lines[0].Emergency.Report
		if r.Then != then || r.Repeats != 3 || !slices.Equal(r.To, Numbers{"0355550119"}) || !slices.Equal(r.Audio, samples) {
			t.Errorf("%s: got %+v", strategy, r)
		}
	}
	forRehearsals := mustParse(t, minimal+"    emergency: {report: {message: fire.wav}}", dir)
	if r := forRehearsals.Lines[0].Emergency.Report; r.To != nil || !slices.Equal(r.Audio, samples) {
		t.Errorf("without to: got %+v", r)
	}
	for _, message := range []string{"missing.wav", "ata.yaml", "."} {
		_, err := load(message, StrategyDirect)
		if !strings.Contains(fmt.Sprint(err), "ata.yaml:5: lines[0].emergency.report.message: cannot play") {
			t.Errorf("%s: got %v", message, err)
		}
	}
}

func TestAccessIgnoresTheRestOfTheFile(t *testing.T) {
	dir := t.TempDir()
	access, err := LoadAccess(writeFile(t, dir, "ata.yaml", "http: {token: 007}\ntypo: 1\n"+minimal+"    password: ${ATA_NOT_SET}"))
	if err != nil || access.HTTP.Token != "007" || access.HTTP.Listen.Port() != 8080 || access.StateDir != filepath.Join(dir, "state") {
		t.Errorf("got %+v, %v", access, err)
	}
}
