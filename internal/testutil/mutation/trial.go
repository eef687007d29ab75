package main

import (
	"context"
	"encoding/json"
	"fmt"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"
)

// switchSource joins the package. A mutant that loops for ever may allocate as
// it goes, so it is stopped before it takes the machine's memory.
const switchSource = `package %s

import (
	"os"
	"runtime"
	"strconv"
	"time"
)

var mutantOn, _ = strconv.Atoi(os.Getenv("MUTANT"))

func init() {
	go func() {
		var stats runtime.MemStats
		for stats.HeapAlloc < 1<<30 {
			time.Sleep(200 * time.Millisecond)
			runtime.ReadMemStats(&stats)
		}
		os.Exit(1)
	}()
}
`

// testBinary is a package's tests with all its mutants.
type testBinary struct{ path, dir string }

func build(ctx context.Context, dir, scratch string) (tests testBinary, mutants []mutant, err error) {
	if dir, err = filepath.Abs(dir); err != nil {
		return tests, nil, err
	}
	sources := map[string]string{}
	paths, _ := filepath.Glob(filepath.Join(dir, "*.go"))
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		source, err := os.ReadFile(path)
		if err != nil {
			return tests, nil, err
		}
		if sources[path], mutants, err = rewrite(path, string(source), mutants); err != nil {
			return tests, nil, err
		}
		file, _ := parser.ParseFile(token.NewFileSet(), path, source, parser.PackageClauseOnly) // it has just parsed
		sources[filepath.Join(dir, "mutant_switch.go")] = fmt.Sprintf(switchSource, file.Name.Name)
	}
	overlay, err := writeOverlay(scratch, sources)
	if err != nil {
		return tests, nil, err
	}
	tests = testBinary{filepath.Join(scratch, "tests"), dir}
	compile := exec.CommandContext(ctx, "go", "test", "-c", "-vet=off", "-overlay", overlay, "-o", tests.path)
	compile.Dir = dir
	if out, err := compile.CombinedOutput(); err != nil {
		return tests, nil, fmt.Errorf("%w\n%s", err, out)
	}
	return tests, mutants, nil
}

func writeOverlay(scratch string, sources map[string]string) (string, error) {
	replace := map[string]string{}
	for path, source := range sources {
		replace[path] = filepath.Join(scratch, filepath.Base(path))
		if err := os.WriteFile(replace[path], []byte(source), 0o600); err != nil {
			return "", err
		}
	}
	data, _ := json.Marshal(struct{ Replace map[string]string }{replace}) // text always encodes
	overlay := filepath.Join(scratch, "overlay.json")
	return overlay, os.WriteFile(overlay, data, 0o600)
}

func (b testBinary) run(ctx context.Context, tests string, id int) error {
	cmd := exec.CommandContext(ctx, b.path, "-test.run", tests, "-test.failfast")
	cmd.Dir, cmd.Env = b.dir, append(os.Environ(), "MUTANT="+strconv.Itoa(id), "GOMAXPROCS=1", "GOGC=800") // every core has a trial of its own
	return cmd.Run()
}

// survivors returns the mutants with which some tests pass. One that takes far
// longer than the plain code is taken to loop, and is caught.
func (b testBinary) survivors(ctx context.Context, tests string, mutants []mutant) (left []mutant, err error) {
	began := time.Now()
	if err := b.run(ctx, tests, 0); err != nil {
		return nil, fmt.Errorf("the tests %q fail with no mutant: %w", tests, err)
	}
	limit := 10*time.Since(began) + 3*time.Second
	passed, turns := make([]bool, len(mutants)), make(chan struct{}, runtime.NumCPU())
	var trials sync.WaitGroup
	for i, m := range mutants {
		turns <- struct{}{}
		trials.Go(func() {
			ctx, cancel := context.WithTimeout(ctx, limit)
			defer cancel()
			passed[i] = b.run(ctx, tests, m.id) == nil
			<-turns
		})
	}
	trials.Wait()
	for i, m := range mutants {
		if passed[i] {
			left = append(left, m)
		}
	}
	return left, nil
}
