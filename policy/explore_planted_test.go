package policy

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

var plant = flag.Bool("plant", false, "build the policy with each planted fault, and see that the explorer finds it")

// plantedFaults are mostly ones that the adapter once had, with the promise that each breaks and a line that shows it.
var plantedFaults = []struct{ name, breaks, line, file, right, wrong string }{
	{"a person waits behind a rehearsal", "dial", "rehearsal", "pool.go", "case victim != nil:", "case victim != nil && !victim.ordinary():\ncase victim != nil:"},
	{"keys are ignored in a warning", "dial", "pages", "keys.go", "case c == nil || c.kind.Local():", "case c == nil:"},
	{"keys are ignored in a relative's callback", "dial", "relatives", "keys.go", "return c.rank.ForHelp() && !c.rank.vital()", "return false"},
	{"slow keys are sent one by one", "dial", "keys", "dialling.go", "helpDigitTime = 10", "helpDigitTime = 4"},
	{"119# from a SIP phone is an ordinary number", "dial", "sip", "numbering.go", `strings.TrimRight(dialled, "#")`, `strings.ReplaceAll(dialled, "#", "*")`},
	{"a hotline is dead in the window", "dial", "rehearsal", "phone.go", "l.window.open() && !l.hotlineReady(p):", "l.window.open():"},

	{"a callback is answered on a held leg", "callback", "sip", "presence.go", "case p.legHeld:", "case false:"},
	{"a frozen phone keeps the callback", "callback", "alarm", "presence.go", "case p.quiet:", "case false:"},
	{"a phone in a page is not rung afresh", "callback", "pages", "presence.go", "c.kind == SummonsCall && l.wantedForHelp(p)", "false"},
	{"a relative cuts the centre off", "callback", "relatives", "callback.go", "c.rank.Above(p.call.rank) && l.within(c, p)", "p.call != c && p.call.incoming && l.within(c, p)"},
	{"a silent sensor hushes a loud window", "callback", "silence", "silence.go", "case by == ByPerson ||", "case silent || by == ByPerson ||"},
	{"the backup line keeps the centre's callback", "callback", "backup", "backup.go", "return m.Backup && ", "return !m.Backup && "},

	{"a call that is cleared at once is delivered", "report", "delivery", "redial.go", "case r.heard:", "case r.heard || c.answered:"},
	{"a callback that nobody took excuses a report", "report", "relatives", "contact.go", "|| !l.conversing(c) {", "|| !c.incoming {"},
	{"a relative's callback excuses 119", "report", "relatives", "contact.go", "if len(left) > 0 {", "if false {"},
	{"a redial waits behind relatives", "report", "pool", "pool.go", "case victim != nil:", "case victim != nil && s.rank == EmergencyReportRank && !victim.ordinary():\ncase victim != nil:"},
	{"smoke is not told in a call that is up", "report", "delivery", "message.go", "(talker || r.told ", "(r.told "},

	{"a stranger hears a phone that a page answered", "privacy", "pages", "multicall.go", "p.answeredItself = c\n", ""},
	{"a reload leaves the microphone open", "privacy", "silence", "presence.go", "!p.HandsFree || ", ""},
	{"early media opens the microphone", "privacy", "silence", "attend.go", " && !c.presumed", ""},
	{"the backup line's caller hears a lifted handset", "privacy", "backup", "callback.go", "c.shared || !c.rings()", "!c.rings()"},

	{"an emergency number is found inside another", "no-false-call", "keys", "keys.go", "keyWatch{dead: true, until: l.now.Add(nextDigitTime)}", "keyWatch{}"},
	{"0 0011 calls 000", "no-false-call", "keys", "dialling.go", " || l.config.Numbering.beginsCallAbroad(digits)", ""},
	{"a rehearsal is referred to 119", "no-false-call", "rehearsal", "transfer.go", "rank.vital() || !n.MayReachEmergency(to)", "true"},

	{"a queued call gives ringback", "honest", "no-preempt", "service.go", "return WaitingTone", "return RingbackTone"},
	{"a callback with no phone raises no alarm", "honest", "restart", "callback.go", "l.do(NoPhone{c.id})", ""},

	{"an ended call keeps its channel", "no-leak", "features", "call.go", "c.seat.release()", ""},
	{"a call that is left on hold stays up", "no-leak", "features", "phone.go", "p.timeout = l.now.Add(recallTime)", "p.held.attended, p.held = true, nil"},
}

func TestPlantedFaultsAreFound(t *testing.T) {
	if !*plant {
		t.Skip("needs -plant")
	}
	for _, fault := range plantedFaults {
		t.Run(fault.name, func(t *testing.T) {
			overlay := overlayOf(t, fault.file, fault.right, fault.wrong)
			search := "TestExploredStatesKeepThePromises/^" + fault.line + "$"
			out, _ := exec.CommandContext(t.Context(), "go", "test", "-overlay", overlay, "-vet=off", "-run", search, ".").CombinedOutput()
			found := regexp.MustCompile(`# This breaks ([\w-]+): .*`).FindSubmatch(out)
			if found == nil || string(found[1]) != fault.breaks {
				t.Fatalf("want the promise %q to break, got\n%s", fault.breaks, out)
			}
			t.Logf("%s", found[0])
		})
	}
}

// overlayOf has the go command read a file with one piece of it replaced.
func overlayOf(t *testing.T, file, right, wrong string) (overlay string) {
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	file, err := filepath.Abs(file)
	check(err)
	source, err := os.ReadFile(file)
	check(err)
	if n := strings.Count(string(source), right); n != 1 {
		t.Fatalf("%s has %q in %d places, want 1", file, right, n)
	}
	dir := t.TempDir()
	faulty, overlay := filepath.Join(dir, "faulty.go"), filepath.Join(dir, "overlay.json")
	check(os.WriteFile(faulty, []byte(strings.Replace(string(source), right, wrong, 1)), 0o600))
	data, err := json.Marshal(struct{ Replace map[string]string }{map[string]string{file: faulty}})
	check(err)
	check(os.WriteFile(overlay, data, 0o600))
	return overlay
}
