package main

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/synctest"
)

func TestStalledLogHoldsNobodyUpAndCountsItsLoss(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, pipe := io.Pipe()
		q := newLogQueue(pipe)
		_, _ = q.Write([]byte("first\n"))
		synctest.Wait() // it is stuck in the pipe
		for range 4 + 3 {
			_, _ = q.Write(bytes.Repeat([]byte("."), logBacklog/4))
		}
		q.close() // gives up
		go func() {
			q.close()
			_ = pipe.Close()
		}()
		text, _ := io.ReadAll(reader)
		rest := strings.ReplaceAll(string(text), strings.Repeat(".", logBacklog), "")
		if !strings.HasPrefix(rest, "first\ntime=") || !strings.HasSuffix(rest, "lines_dropped=3\n") {
			t.Errorf("got %.200q", rest)
		}
	})
}
