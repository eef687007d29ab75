package main

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"runtime"
	"testing"
)

func TestVersion(t *testing.T) {
	expectRun(t, exitOK, runtime.Version(), "version")
	expectRun(t, exitOK, `"platform":"`+runtime.GOOS+"/"+runtime.GOARCH, "version", "--json")
}

func TestCompletion(t *testing.T) {
	expectRun(t, exitOK, "__start_ata", "completion", "bash")
	file := saveFile(t, t.TempDir(), "ata.yaml", `
lines:
  - {name: lobby, number: 0355550100, server: "127.0.0.1:5070", ports: [{name: red}]}
  - {name: gate, number: 0355550101, server: "127.0.0.1:5070", ports: [{name: desk}]}
`)
	adapter := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, `{"lines":[{"name":"annex"}]}`)
	}))
	defer adapter.Close()
	t.Setenv("ATA_TOKEN", "secret")

	// Cobra's last line is :4 for no files, :8 for extensions and :16 for folders.
	for want, args := range map[string][]string{
		"lobby\ngate\n:4\n": {"test", "-c", file, ""},
		"gate\n:4\n":        {"calls", "-c", file, "g"},
		"annex\n:4\n":       {"cancel", "--url", adapter.URL, ""},
		":4\n":              {"test", "-c", file + ".missing", ""},
		"yaml\nyml\n:8\n":   {"serve", "-c", ""},
		":16\n":             {"psap", "--save", ""},

		"direct\nfast\ndisplay\nwait\n:4\n": {"demo", "--strategy", ""},
	} {
		var out bytes.Buffer
		if run(append([]string{"__complete"}, args...), &out, io.Discard); out.String() != want {
			t.Errorf("%q completes to %q, want %q", args, &out, want)
		}
	}
}
