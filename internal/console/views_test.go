//go:build browser

package console_test

import (
	"fmt"
	"log/slog"
	"os"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/ata/ata/internal/client"
	"github.com/ata/ata/internal/console/browsertest"
	"github.com/ata/ata/internal/demo"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// tour is a visitor who goes through the views.
type tour struct {
	*browsertest.Browser
	t *testing.T
}

func TestViewsFollowAndWorkTheAdapter(t *testing.T) {
	web, err := demo.StartWeb(t.Context(), demo.WebOptions{Strategy: policy.Direct, Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = web.Close() }) // the demo's own test checks it
	left := make(chan error, 1)
	go func() { left <- web.LeaveMessage(t.Context(), sip.Identity{Number: "0355550123", Name: "<b>Sato</b>"}) }()

	v := tour{browsertest.Start(t), t}
	v.signInByForm(web.API().URL, web.API().Token)
	v.page()
	v.reportAndCancel()
	v.takeCallback(web.API())
	if err := <-left; err != nil {
		t.Fatal(err)
	}
	v.hearAndDeleteMessage()
	v.searchCalls()
	if err := web.Drill(t.Context()); err != nil {
		t.Fatal(err)
	}
	v.watchDrill()
	v.Click("#sign-out")
	v.Do(chromedp.Focus(chromedp.CSS("#token")))
}

func (v tour) typeInto(selector, keys string) {
	v.t.Helper()
	v.Do(chromedp.SendKeys(chromedp.CSS(selector), keys))
}

func (v tour) count(selector string) int {
	v.t.Helper()
	return browsertest.Eval[int](v.Browser, fmt.Sprintf("document.querySelectorAll(%q).length", selector))
}

func (v tour) waitFor(n int, selector string) {
	v.t.Helper()
	v.Wait(fmt.Sprintf("document.querySelectorAll(%q).length === %d", selector, n))
}

// look checks that the view fits a phone, and takes its pictures if they are wanted.
func (v tour) look(name string) {
	v.t.Helper()
	for _, size := range [][2]int64{{390, 844}, {1280, 720}} {
		v.Do(chromedp.EmulateViewport(size[0], size[1]))
		if browsertest.Eval[bool](v.Browser, "document.documentElement.scrollWidth > innerWidth") {
			v.t.Errorf("%s is too wide for %d pixels", name, size[0])
		}
		if os.Getenv("ATA_SCREENSHOTS") == "" {
			continue
		}
		for _, theme := range []string{"dark", "light"} {
			browsertest.Eval[string](v.Browser, fmt.Sprintf("scrollTo(0, 0), document.documentElement.dataset.theme = %q", theme))
			v.Screenshot(fmt.Sprint(name, "-", size[0], "-", theme))
		}
	}
}

func (v tour) signInByForm(address, token string) {
	v.Do(chromedp.Navigate(address))
	v.typeInto("#token", "wrong"+kb.Enter)
	v.WaitText("#sign-in", "not this adapter")
	v.look("sign-in")
	browsertest.Eval[string](v.Browser, "document.getElementById('token').value = ''")
	v.typeInto("#token", token+kb.Enter)
	v.WaitText("#line-state", "Ready")
}

func (v tour) page() {
	v.Go("#/paging")
	v.Click(`.key[data-name="yard"]`)
	v.Click(`.key[data-name="hall"]`)
	v.typeInto("#set-name", "night")
	v.Click("#set-save")
	v.Click(`.key[data-name="night"]`)
	v.WaitText(".composer", "Stations chosen: 3")
	v.typeInto("#page-message", "missing.wav")
	v.Click("#page-start")
	v.WaitText("#toasts", "missing.wav")
	v.Click(".toast")
	browsertest.Eval[string](v.Browser, "document.getElementById('page-message').value = 'message.wav'")
	v.Click("#page-start")
	v.WaitText(`.key[data-name="shed"]`, "unreachable")
	v.Wait(`/listening|done/.test(document.querySelector('.key[data-name="gate"]').textContent)`)
	v.look("paging")
}

func (v tour) reportAndCancel() {
	v.Go("#/lines/works")
	v.WaitText("#filter-emergency", "0") // the page that is running there is none
	v.WaitText("#line-report", "The button is off")
	v.Click(`.line-row[data-line="lobby"]`)
	v.WaitText("#report", "119")

	v.Do(chromedp.Focus(chromedp.CSS("#report")), chromedp.KeyEvent(kb.Enter))
	v.waitFor(1, "#confirm-yes:enabled")
	v.WaitText("#confirm", "Report to 119?")
	v.look("confirm")
	v.Do(chromedp.KeyEvent(kb.Enter))
	v.waitFor(0, "#confirm")
	if browsertest.Eval[bool](v.Browser, "fetch('/api/v1/status?line=lobby').then(r => r.json()).then(s => s.reporting.length > 0)") {
		v.t.Fatal("pressing Enter twice sent a report")
	}

	v.Click("#report")
	v.waitFor(1, "#confirm-yes:enabled")
	v.Click("#confirm-yes")
	v.WaitText("#report-stage", "Playing")
	v.Click("#cancel-report")
	v.WaitText("#report-stage", "Cancelled")
	v.WaitText("#window-left", "29:")
}

func (v tour) takeCallback(api client.Client) {
	v.WaitText("#line-calls", "from 119")
	v.WaitText("#alarm", "no phone")
	v.Click("#alarm button")
	for _, port := range []string{"desk", "red"} {
		phone, err := handset.Attach(v.t.Context(), handset.Options{URL: api.URL, Token: api.Token, Port: port})
		if err != nil {
			v.t.Fatal(err)
		}
		v.t.Cleanup(func() { phone.Close() })
		v.WaitText(fmt.Sprintf("[data-port=%q]", port), "Ringing")
		if port == "red" {
			phone.Lift()
		}
	}
	v.WaitText(`[data-port="red"]`, "Off hook")
	v.WaitText("#filter-emergency", "1")
	v.look("lines")
}

func (v tour) hearAndDeleteMessage() {
	v.Go("#/messages")
	v.WaitText("#messages", "<b>Sato</b>")
	v.WaitText("#mailbox", "1 new")
	v.Click("#messages .play")
	v.Wait("document.getElementById('player').currentTime > 0")
	v.look("messages")
	browsertest.Eval[float64](v.Browser, "player.currentTime = player.duration - 0.1")
	v.WaitText("#mailbox", "0 new")
	v.Click("#messages .delete")
	v.waitFor(1, "#confirm-yes:enabled")
	v.Click("#confirm-yes")
	v.WaitText("#messages", "There are no messages")
}

func (v tour) searchCalls() {
	v.Go("#/calls")
	v.WaitText("#calls", "to 119")
	v.WaitText("#calls", "from 0355550123")
	v.look("calls")
	v.typeInto("#call-search", "03-5555-0123")
	v.waitFor(1, "#calls tbody tr")
}

func (v tour) watchDrill() {
	v.Go("#/lines")
	v.WaitText("#quake", "DRILL")
	v.WaitText("#quake", "Intensity 5 lower")
	const seconds = "parseInt(document.getElementById('quake-count').textContent)"
	v.Wait(fmt.Sprintf("%s < %d", seconds, browsertest.Eval[int](v.Browser, seconds)))
	v.Click("#language")
	v.WaitText("#quake", "予想震度 5弱")
	v.WaitText("h1", "回線")
	v.look("quake")
	v.Click("#quake button")
	v.waitFor(1, "#quake[hidden]")
}
