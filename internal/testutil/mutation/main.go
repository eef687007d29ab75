// Command mutation removes or negates each condition of a package in turn, and
// reports those that the package's tests let pass.
//
//	go run ./internal/testutil/mutation ./policy
//
// All mutants are compiled into one test binary, and a variable of the
// environment switches one on. A survivor must be explained in the package's
// testdata/survivors.tsv, and a reason there must name a survivor.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const target = 97 // per cent

// tableTests are those of policy that are as quick and as certain as its transcripts.
const tableTests = "^Test(DigitMap|Kind|Line|Numbering|Pool[A-Z]|Share)"

func main() {
	log.SetFlags(0)
	quick := flag.String("quick", "^TestTranscripts$", "the `tests` to try first, which catch most mutants")
	rest := flag.String("rest", tableTests, "the `tests` for a mutant that those miss; empty for none")
	only := flag.String("only", "", "try only the mutants whose name holds this `text`")
	retry := flag.String("retry", "", "try only the survivors in this `file`, the output of an earlier run")
	flag.Parse()
	if flag.NArg() != 1 {
		flag.Usage()
		os.Exit(2)
	}
	wanted, err := choose(*only, *retry)
	if err == nil {
		err = run(flag.Arg(0), slices.DeleteFunc([]string{*quick, *rest}, func(s string) bool { return s == "" }), wanted)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// choose returns a test for the names of the mutants to try.
func choose(only, retry string) (func(name string) bool, error) {
	if retry == "" {
		return func(name string) bool { return strings.Contains(name, only) }, nil
	}
	earlier, err := os.ReadFile(retry)
	return func(name string) bool {
		return strings.Contains(name, only) && strings.Contains(string(earlier), "\t"+name+"\n")
	}, err
}

func run(dir string, stages []string, wanted func(name string) bool) error {
	ctx := context.Background()
	reasons, err := readReasons(filepath.Join(dir, "testdata", "survivors.tsv"))
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "mutation")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	tests, mutants, err := build(ctx, dir, scratch)
	if err != nil {
		return err
	}
	all := len(mutants)
	mutants = slices.DeleteFunc(mutants, func(m mutant) bool { return !wanted(m.name) })
	maps.DeleteFunc(reasons, func(name, _ string) bool { return !wanted(name) })
	survivors := mutants
	for _, stage := range stages {
		if survivors, err = tests.survivors(ctx, stage, survivors); err != nil {
			return err
		}
	}
	return judge(mutants, survivors, all, reasons)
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

// judge counts the survivors against all the package's mutants, so that a run
// of a few does not fail for having chosen the hard ones.
func judge(mutants, survivors []mutant, all int, reasons map[string]string) error {
	if len(mutants) == 0 {
		return errors.New("there is no such mutant")
	}
	var stale error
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
	for _, name := range slices.Sorted(maps.Keys(reasons)) {
		if !slices.ContainsFunc(survivors, func(m mutant) bool { return m.name == name }) {
			stale = errors.Join(stale, fmt.Errorf("%q has a reason, but is no survivor", name))
		}
	}
	if unexplained > 0 || (all-len(survivors))*100 < target*all {
		return errors.Join(stale, fmt.Errorf("want %d%% caught, and every survivor explained", target))
	}
	return stale
}
