package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/probe"
)

const (
	longestLineCheck = 30 * time.Second // within a SIP transaction's own limit
	longestLiveCheck = 5 * time.Minute
)

func checkLive(ctx context.Context, out io.Writer, cfg *config.Config, patience time.Duration, asJSON bool) error {
	ctx, cancel := context.WithTimeout(ctx, longestLiveCheck)
	defer cancel()
	results, err := probe.Run(ctx, adapter.Accounts(cfg), probe.Options{
		From: cfg.SIP.Listen.Addr(), Public: cfg.SIP.PublicAddress, Patience: patience,
	})
	if err != nil {
		return err
	}
	failed := 0
	for _, result := range results {
		if !result.OK {
			failed++
		}
	}
	if asJSON {
		err = printIndented(out, results)
	} else {
		_, err = io.WriteString(out, liveInWords(results))
	}
	if err == nil && failed > 0 {
		err = fmt.Errorf("lines that failed: %d of %d", failed, len(results))
	}
	return err
}

func liveInWords(results []probe.Result) string {
	verdict := map[bool]string{true: "ok", false: "FAILED"}
	var words strings.Builder
	for _, result := range results {
		fmt.Fprintf(&words, "%s: %s\n", result.Line, verdict[result.OK])
		for _, step := range result.Steps {
			if step.Backup {
				step.Text = "backup: " + step.Text
			}
			fmt.Fprintf(&words, "  %-6s  %-8s  %s\n", verdict[step.OK], step.Check, step.Text)
		}
	}
	return words.String()
}
