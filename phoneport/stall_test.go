package phoneport

import (
	"slices"
	"testing"

	"github.com/ata/ata/fsk"
)

// Whichever end stalls, the telephone's clock runs on while it hears nothing.
func TestCallerIsShownAfterAStall(t *testing.T) {
	for at := 0; at <= 2000; at += 100 {
		for _, stall := range []int64{300 * ms, 800 * ms, 2000 * ms} {
			p := newPair(t, true)
			p.office.Ring(&fsk.Message{Standard: fsk.NTT, Number: "0312345678"})
			p.wait(at)
			p.now += stall
			p.wait(6000)
			shown := slices.IndexFunc(p.noticed, func(e TerminalEvent) bool { return e.Kind == ShowedCaller })
			if shown < 0 || !slices.ContainsFunc(p.noticed[shown:], func(e TerminalEvent) bool { return e.Kind == BellOn }) {
				t.Errorf("a stall of %d ms at %d ms: no number, or no bell after it", stall/ms, at)
			}
		}
	}
}
