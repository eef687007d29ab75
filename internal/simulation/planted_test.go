package simulation

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const plantedSeeds = "2000"

var plant = flag.Bool("plant", false, "build the adapter with each planted fault, and see that it is caught")

// fault is a mistake that somebody could make: some text of a file, and what takes its place.
type fault struct{ name, breaks, file, right, wrong string }

// mutate returns a fault's file with the mistake in it.
func (f fault) mutate(t *testing.T) (file, text string) {
	file, err := filepath.Abs(filepath.Join("..", "..", f.file))
	check(t, err)
	source, err := os.ReadFile(file)
	check(t, err)
	if n := strings.Count(string(source), f.right); n != 1 {
		t.Fatalf("%s has %q in %d places, want 1: plant the fault anew, and run -plant on it", f.file, f.right, n)
	}
	return file, strings.Replace(string(source), f.right, f.wrong, 1)
}

func TestPlantedFaultsFitTheSource(t *testing.T) {
	for _, f := range plantedFaults {
		t.Run(f.name, func(t *testing.T) { f.mutate(t) })
	}
	for _, promise := range []string{"dial", "callback", "report", "privacy", "no-false-call", "honest", "no-leak"} {
		if !slices.ContainsFunc(plantedFaults, func(f fault) bool { return f.breaks == promise }) {
			t.Errorf("no planted fault breaks %s", promise)
		}
	}
}

func TestPlantedFaultsAreCaught(t *testing.T) {
	if !*plant {
		t.Skip("needs -plant")
	}
	for _, f := range plantedFaults {
		t.Run(f.name, func(t *testing.T) {
			file, text := f.mutate(t)
			out, _ := exec.CommandContext(t.Context(), "go", "test", "-overlay", writeOverlay(t, file, text), "-vet=off",
				"-run", "TestSeeds", ".", "-seed", fmt.Sprint(*firstSeed), "-seeds", plantedSeeds, "-promise", f.breaks).CombinedOutput()
			caught := regexp.MustCompile(`seed \d+ broke ` + f.breaks + `: .*`).Find(out)
			if caught == nil {
				t.Fatalf("want the promise %q to break, got\n%s", f.breaks, out)
			}
			t.Logf("%s", caught)
		})
	}
}

// writeOverlay has the go command read other text in place of a file's.
func writeOverlay(t *testing.T, file, text string) (overlay string) {
	dir := t.TempDir()
	mutant, overlay := filepath.Join(dir, "mutant.go"), filepath.Join(dir, "overlay.json")
	check(t, os.WriteFile(mutant, []byte(text), 0o600))
	data, err := json.Marshal(struct{ Replace map[string]string }{map[string]string{file: mutant}})
	check(t, err)
	check(t, os.WriteFile(overlay, data, 0o600))
	return overlay
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
