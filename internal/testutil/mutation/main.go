// Command mutation removes or negates each condition of a package in turn, and
// reports those that the package's tests let pass.
//
//	go run ./internal/testutil/mutation ./policy
//
// All mutants are compiled into one test binary, and a variable of the
// environment switches one on. A survivor must be explained in the package's
// testdata/survivors.tsv.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const target = 95 // per cent

func main() {
	log.SetFlags(0)
	quick := flag.String("quick", "Transcripts", "the `tests` to try first, which catch most mutants")
	rest := flag.String("rest", ".", "the `tests` for a mutant that those miss; empty for none")
	only := flag.String("only", "", "try only the mutants whose name holds this `text`")
	flag.Parse()
	if flag.NArg() != 1 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(flag.Arg(0), slices.DeleteFunc([]string{*quick, *rest}, func(s string) bool { return s == "" }), *only); err != nil {
		log.Fatal(err)
	}
}

func run(dir string, stages []string, only string) error {
	ctx := context.Background()
	scratch, err := os.MkdirTemp("", "mutation")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	tests, mutants, err := build(ctx, dir, scratch)
	if err != nil {
		return err
	}
	mutants = slices.DeleteFunc(mutants, func(m mutant) bool { return !strings.Contains(m.name, only) })
	survivors := mutants
	for _, stage := range stages {
		if survivors, err = tests.survivors(ctx, stage, survivors); err != nil {
			return err
		}
	}
	reasons, err := readReasons(filepath.Join(dir, "testdata", "survivors.tsv"))
	if err != nil {
		return err
	}
	return judge(mutants, survivors, reasons)
}

// readReasons reads lines of a mutant's name, a tab and why no test can catch it.
func readReasons(path string) (map[string]string, error) {
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	reasons := map[string]string{}
	for line := range strings.Lines(string(text)) {
		if name, reason, ok := strings.Cut(strings.TrimSpace(line), "\t"); ok {
			reasons[name] = reason
		}
	}
	return reasons, nil
}

func judge(mutants, survivors []mutant, reasons map[string]string) error {
	if len(mutants) == 0 {
		return errors.New("there is no such mutant")
	}
	unexplained := 0
	for _, m := range survivors {
		if reasons[m.name] == "" {
			unexplained++
			fmt.Printf("%s\t%s\n", m.place, m.name)
		}
	}
	caught := len(mutants) - len(survivors)
	fmt.Printf("%d of %d mutants are caught (%.1f%%); %d survivors are explained, and %d are not\n",
		caught, len(mutants), 100*float64(caught)/float64(len(mutants)), len(survivors)-unexplained, unexplained)
	if unexplained > 0 || caught*100 < target*len(mutants) {
		return fmt.Errorf("want %d%% caught, and every survivor explained", target)
	}
	return nil
}
