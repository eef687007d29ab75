// Command bench measures the real binary beside its peers, and prints the table
// in docs/performance.md. It runs on Linux, over loopback only.
//
//	go run ./internal/bench [-only NAME] [-quick]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A scenario measures one kind of work. Each has a file of its own.
type scenario struct {
	name string
	run  func(context.Context, *bench) ([]row, error)
}

// scenarios are in the table's order.
func scenarios() []scenario {
	return []scenario{
		{"signals", signals},
		{"calls", bridgedCalls},
		{"call-allocations", callAllocations},
		{"call-growth", callGrowth},
		{"lines", idleLines},
		{"callback", busyCallbacks},
		{"ringing", massRinging},
		{"flood", junkFlood},
		{"limits", limitsUnderCap},
		{"cluster", movingLines},
	}
}

// bench is what scenarios share.
type bench struct {
	binary string // ata, built as a release is
	dir    string // removed at the end
	quick  bool
}

// span is how long to measure: full, or a quarter of it in a quick run.
func (b *bench) span(full time.Duration) time.Duration {
	if b.quick {
		return full / 4
	}
	return full
}

func main() {
	only := flag.String("only", "", "run only the scenarios with these comma-separated `names`")
	quick := flag.Bool("quick", false, "measure for less time, and so less exactly")
	binary := flag.String("binary", "", "measure this `file` instead of building ata")
	relay := flag.Bool("relay", false, "be the bare relay, as the calls scenario asks of a child process")
	flag.Parse()

	var err error
	if *relay {
		err = serveBareRelay(os.Stdin, os.Stdout)
	} else {
		err = run(&bench{binary: *binary, quick: *quick}, *only)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// run prints each row as it comes. A missed target is a result, not an error.
func run(b *bench, only string) error {
	chosen, err := choose(only)
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if b.dir, err = os.MkdirTemp("", "ata-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	if err := b.build(ctx); err != nil {
		return err
	}

	fmt.Print(tableHead)
	var failures []error
	for _, s := range chosen {
		rows, err := s.run(ctx, b)
		for _, r := range rows {
			fmt.Println(r)
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", s.name, err))
		}
		if ctx.Err() != nil {
			break
		}
	}
	return errors.Join(failures...)
}

func choose(only string) (chosen []scenario, err error) {
	all := scenarios()
	if only == "" {
		return all, nil
	}
	var names []string
	for _, s := range all {
		names = append(names, s.name)
	}
	for name := range strings.SplitSeq(only, ",") {
		i := slices.Index(names, name)
		if i < 0 {
			return nil, fmt.Errorf("no scenario is called %q: there are %s", name, strings.Join(names, ", "))
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

func (b *bench) build(ctx context.Context) error {
	if b.binary != "" {
		return nil
	}
	b.binary = filepath.Join(b.dir, "ata")
	cmd := exec.CommandContext(ctx, "go", "build", "-ldflags=-s -w", "-o", b.binary, "github.com/ata/ata/cmd/ata")
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("building ata: %w\n%s", err, out)
	}
	return nil
}

// pause waits, unless the run is interrupted.
func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
