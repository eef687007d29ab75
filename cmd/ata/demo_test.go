package main

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"testing"

	"github.com/ata/ata/internal/demo"
)

func TestDemoTellsTheStory(t *testing.T) {
	t.Parallel()
	expectRun(t, exitOK, "audio verified both ways", "demo")
}

func TestDemoAsJSON(t *testing.T) {
	t.Parallel()
	var got demo.Result
	if err := json.Unmarshal([]byte(expectRun(t, exitOK, `"passed":true`, "demo", "--json", "--strategy", "fast")), &got); err != nil {
		t.Fatal(err)
	}
	if got.Strategy != "fast" || got.CallerID != "119" || len(got.Timeline) == 0 {
		t.Errorf("%+v", got)
	}
}

func TestDemoRefusesAnUnknownStrategy(t *testing.T) {
	expectRun(t, exitUsage, "direct, fast, display or wait", "demo", "--strategy", "slow")
}

func TestUnfinishedDemoIsAFailure(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	var stdout bytes.Buffer
	code := runContext(ctx, []string{"demo", "--json"}, &stdout, io.Discard)
	if code != exitFailure || !bytes.Contains(stdout.Bytes(), []byte(`"passed":false`)) {
		t.Errorf("exit %d with %s", code, &stdout)
	}
}
