//go:build browser

package adapter_test

import (
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/ata/ata/internal/console/browsertest"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

func TestBrowserDrawsTheScopeOfALiveCall(t *testing.T) {
	t.Parallel()
	r := rig.StartReal(t, rig.Lobby+redAndDesk)
	b := browsertest.Start(t)
	b.SignIn(r.URL(), r.Adapter.Token())
	b.Go("#/scope/no-such-call")
	b.WaitText("#view", "There is no scope")

	desk := r.Attach("desk", true)
	r.Attach("red", false)
	r.Rehearse("")
	call := r.Centre.Dial(rig.LineNumber, sip.Identity{Number: "0312345678", Name: "<script>"}, false)
	desk.Await(phoneport.HeardCAR)
	b.Go("#/scope/" + r.Line().Status().Calls[0].RecordID)
	b.WaitText("#scope-call", "Live")
	b.Click("#scope-events summary")
	desk.Await(phoneport.BellOn)
	b.Wait(`document.querySelectorAll('#scope-plot .pulse.ring').length > 2`)
	desk.PickUp()
	r.Converse(call, desk)
	call.HangUp()
	b.WaitText("#scope-call", "Ended")

	b.WaitText("#scope-events details[open] pre", "<script>") // still open after every update
	b.WaitText("#scope-plot .label.car", "CAR")
	b.WaitText("#scope-plot .label.ring", "IR")
	b.WaitText("#scope-plot", "↓BYE")
	b.WaitText("#scope-frames", "0312345678")
	b.Screenshot("scope")

	const modemWidth = `document.querySelector('#scope-plot .pulse.modem').getBBox().width`
	b.Click("#scope-events .event.modem")
	before := browsertest.Eval[float64](b, modemWidth)
	b.Do(chromedp.SendKeys(chromedp.CSS("#scope-plot"), "+"))
	if after := browsertest.Eval[float64](b, modemWidth); after < 1.9*before || after > 2.1*before {
		t.Errorf("zooming took the modem's pulse from %.1f to %.1f px", before, after)
	}
	b.Do(chromedp.SendKeys(chromedp.CSS("#scope-plot"), "n"))
	b.WaitText("#scope-events [aria-current]", "On hook")
}
