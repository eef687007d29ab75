package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestOnlyAnUntestedGuardSurvives(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"go.mod": "module sample\n",
		"sample.go": `package sample

func inside(n int) bool { return n > 0 && !(n > 9) }
`,
		"sample_test.go": `package sample

import "testing"

func TestInside(t *testing.T) {
	if inside(0) || !inside(1) {
		t.Fail()
	}
}
`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	tests, mutants, err := build(t.Context(), dir, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	survivors, err := tests.survivors(t.Context(), ".", mutants)
	want := []mutant{{3, "sample.go:3", "inside: !(n > 9) is true"}}
	if err != nil || len(mutants) != 4 || !slices.Equal(survivors, want) {
		t.Fatalf("of %v, %v survive (%v); want %v", mutants, survivors, err, want)
	}
	if judge(mutants, survivors, 4, map[string]string{want[0].name: "a reason"}) == nil {
		t.Error("three of four pass for enough")
	}
	if judge(mutants, survivors, 40, nil) == nil || judge(mutants, survivors, 40, map[string]string{want[0].name: "a reason"}) != nil {
		t.Error("a survivor must pass with a reason, and only so")
	}
	if judge(mutants, nil, 40, map[string]string{want[0].name: "a reason"}) == nil {
		t.Error("a reason passes although its mutant is caught")
	}
}

func TestRetryTakesTheSurvivorsOfAnEarlierRun(t *testing.T) {
	path := filepath.Join(t.TempDir(), "output")
	if err := os.WriteFile(path, []byte("a.go:3\tLine.f: ok is true\n3 of 4 mutants are caught\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	wanted, err := choose("", path)
	if err != nil || !wanted("Line.f: ok is true") || wanted("f: ok is true") || wanted("Line.f: ok is false") {
		t.Errorf("want the one mutant that is listed (%v)", err)
	}
}
