package main

import (
	"bytes"
	"encoding/pem"
	"fmt"
	"io"
	"io/fs"
	"net/http/httptest"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/media"
)

var (
	yamlBlock    = regexp.MustCompile("(?ms)^ *```ya?ml\n(.*?)^ *```")
	adapterKey   = regexp.MustCompile(`(?m)^(lines|sip|rtp|http|region|state_dir):`)
	linesKey     = regexp.MustCompile(`(?m)^lines:`)
	lineFragment = regexp.MustCompile(`^(ports|emergency):`)
	variable     = regexp.MustCompile(`\$\{(\w+)\}`)
	namedFile    = regexp.MustCompile(`\b(message|ca|\w+_file): *"?([\w./-]+)`)
)

// TestExamplesPassTheCheck covers the files under deploy and examples, and the manual's YAML blocks.
func TestExamplesPassTheCheck(t *testing.T) {
	project, found := os.DirFS("../.."), 0
	err := fs.WalkDir(project, ".", func(name string, entry fs.DirEntry, err error) error {
		top, _, _ := strings.Cut(name, "/")
		if err != nil || name == "." {
			return err
		}
		if top != "README.md" && top != "docs" && top != "deploy" && top != "examples" && entry.IsDir() {
			return fs.SkipDir
		}
		if entry.IsDir() || top == name && name != "README.md" {
			return nil
		}
		data, err := fs.ReadFile(project, name)
		for i, example := range examplesIn(name, strings.ReplaceAll(string(data), "\r\n", "\n")) {
			found++
			t.Run(fmt.Sprint(name, "/", i+1), func(t *testing.T) { checkExample(t, example) })
		}
		return err
	})
	if err != nil || found == 0 {
		t.Fatalf("found %d examples: %v", found, err)
	}
}

// examplesIn returns whole configurations, and passes over other programs' YAML.
func examplesIn(name, text string) (examples []string) {
	const line = "lines:\n- name: example\n  number: 1\n  server: pbx.example.net\n"
	switch path.Ext(name) {
	case ".yaml", ".yml":
		if adapterKey.MatchString(text) {
			return []string{text}
		}
	case ".md":
		for _, match := range yamlBlock.FindAllStringSubmatch(text, -1) {
			indent := match[1][:len(match[1])-len(strings.TrimLeft(match[1], " "))]
			switch block := strings.ReplaceAll("\n"+match[1], "\n"+indent, "\n")[1:]; {
			case linesKey.MatchString(block):
				examples = append(examples, block)
			case lineFragment.MatchString(block):
				examples = append(examples, line+"  "+strings.ReplaceAll(block, "\n", "\n  "))
			}
		}
	}
	return examples
}

// checkExample first supplies what a reader would: the variables and the files that are named.
func checkExample(t *testing.T, text string) {
	dir := t.TempDir()
	for _, match := range variable.FindAllStringSubmatch(text, -1) {
		t.Setenv(match[1], standInValue(match[1]))
	}
	text = namedFile.ReplaceAllStringFunc(text, func(setting string) string {
		match := namedFile.FindStringSubmatch(setting)
		saveFile(t, dir, match[1], standInFile(t, match[1]))
		return strings.TrimSuffix(setting, match[2]) + match[1]
	})
	var stderr bytes.Buffer
	if run([]string{"check", "-c", saveFile(t, dir, "example.yaml", text)}, io.Discard, &stderr) != exitOK {
		if strings.Contains(stderr.String(), "espeak-ng is not installed") {
			testenv.Missing(t, "espeak-ng")
		}
		t.Errorf("%s\n%s", &stderr, text)
	}
}

func standInValue(name string) string {
	if strings.Contains(name, "ADDRESS") || strings.HasSuffix(name, "_IP") {
		return "192.0.2.1"
	}
	return "0123456789012345" // serves as a secret, a PIN, a number, a name or a host
}

func standInFile(t *testing.T, key string) string {
	switch key {
	case "message":
		var wav bytes.Buffer
		if err := media.WriteWAV(&wav, make([]int16, media.SampleRate)); err != nil {
			t.Fatal(err)
		}
		return wav.String()
	case "ca":
		donor := httptest.NewTLSServer(nil)
		donor.Close()
		return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}))
	}
	return standInValue(key)
}
