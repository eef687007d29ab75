package simulation

import (
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var plant = flag.Bool("plant", false, "build the adapter with each planted fault, and see that it is caught")

// plantedFaults are mistakes that somebody could make, and the invariant that each breaks.
var plantedFaults = []struct{ name, breaks, file, right, wrong string }{
	{"the window is not restored", "callback", "internal/exchange/configure.go", "l.restoreWindow()", ""},
	{"a reload forgets the window", "callback", "internal/exchange/configure.go", "\tl.showLamp()", "l.showLamp(); l.notify(policy.CloseWindow{})"},
	{"a waiting phone is not free", "callback", "policy/phone.go", "p.state == refused || p.state == stranded", "p.state == refused"},
	{"the centre is not put in the room", "callback", "internal/exchange/leg.go", "\t\tg.net.party.Join(g.room)\n", ""},
	{"a dead SIP phone is trusted", "callback", "internal/exchange/phoneleg.go", "l.demandProof(g.id)", ""},
	{"an unplugged phone keeps the callback", "callback", "policy/phone.go", "nobodyThere && e.Ago > 0", "nobodyThere && e.Ago < 0"},
	{"a report is not stored", "report", "internal/report/record.go", "d.store.Put(bucket, d.config.Name, data)", ""},
	{"the store writes the window late", "callback", "internal/store/store.go", "= 20 * time.Millisecond", "= 2 * time.Second"},
	{"a refused report counts as heard", "report", "policy/report.go", "case heard:", "case heard || !c.answered:"},
	{"the window never closes", "unasked", "policy/window.go", "\tif l.windowHeld() {\n\t\tl.renewWindow()", "if l.window.open() {\nl.renewWindow()"},
	{"a marked call opens the window", "unasked", "policy/incoming.go", "\tc := &call{id: e.Call,", "if l.marked(e) { l.renewWindow() }\nc := &call{id: e.Call,"},
	{"a call's sockets stay open", "leak", "internal/exchange/sipcall.go", "c.stream.Close()", ""},
	{"an ended call is remembered", "leak", "internal/exchange/leg.go", "delete(g.line.legs, g.id)", "if !g.answered.IsZero() { delete(g.line.legs, g.id) }"},
}

func TestPlantedFaultsAreCaught(t *testing.T) {
	if !*plant {
		t.Skip("needs -plant")
	}
	for _, fault := range plantedFaults {
		t.Run(fault.name, func(t *testing.T) {
			file, err := filepath.Abs(filepath.Join("..", "..", fault.file))
			check(t, err)
			source, err := os.ReadFile(file)
			check(t, err)
			if n := strings.Count(string(source), fault.right); n != 1 {
				t.Fatalf("%s has %q in %d places, want 1", fault.file, fault.right, n)
			}
			overlay := writeOverlay(t, file, strings.Replace(string(source), fault.right, fault.wrong, 1))
			out, _ := exec.CommandContext(t.Context(), "go", "test", "-overlay", overlay, "-vet=off", "-run", "TestSeeds", ".", "-seeds", "1000").CombinedOutput()
			caught := regexp.MustCompile(`seed \d+ broke (\w+): .*`).FindSubmatch(out)
			if caught == nil || string(caught[1]) != fault.breaks {
				t.Fatalf("want the invariant %q to break, got\n%s", fault.breaks, out)
			}
			t.Logf("%s", caught[0])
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
