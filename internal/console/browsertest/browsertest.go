// Package browsertest drives the console in Chromium. The tests that use it
// carry the build tag "browser".
package browsertest

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/ata/ata/internal/testenv"
)

const (
	lifetime = 3 * time.Minute
	patience = 40 * time.Second
)

// Browser is one tab. Its methods fail the test if they cannot do their work.
type Browser struct {
	// Context is for chromedp's own functions.
	Context context.Context
	t       testing.TB
}

// Start runs Chromium until the test ends. It has a fake microphone, and can
// reach nothing but 127.0.0.1.
func Start(t testing.TB, more ...chromedp.ExecAllocatorOption) *Browser {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium")),
		chromedp.NoSandbox, // containers seldom allow it, and the only page is ours
		chromedp.DisableGPU,
		chromedp.WindowSize(1280, 800),
		chromedp.Flag("lang", "en"),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("use-fake-device-for-media-stream", true),
		chromedp.Flag("use-fake-ui-for-media-stream", true),
		chromedp.Flag("autoplay-policy", "no-user-gesture-required"),
	)
	ctx, expire := context.WithTimeout(context.Background(), lifetime)
	ctx, stop := chromedp.NewExecAllocator(ctx, append(options, more...)...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() {
		closeTab()
		stop()
		expire()
	})
	if err := chromedp.Do(ctx, chromedp.Navigate("about:blank")); err != nil {
		t.Fatalf("starting Chromium: %v", err)
	}
	return &Browser{ctx, t}
}

// Microphone makes the fake microphone repeat a WAV file.
func Microphone(wav string) chromedp.ExecAllocatorOption {
	return chromedp.Flag("use-file-for-fake-audio-capture", wav)
}

// SignIn opens the console at an adapter's URL, by the link that holds its token.
func (b *Browser) SignIn(address, token string) {
	b.t.Helper()
	b.Do(chromedp.Navigate(address + "/#token=" + url.QueryEscape(token)))
	b.Wait(`fetch('/api/v1/calls?limit=1').then(answer => answer.ok)`)
}

// Go shows a view, such as "#/lines".
func (b *Browser) Go(route string) {
	b.t.Helper()
	Eval[string](b, fmt.Sprintf("location.hash = %q", route))
}

// Do runs chromedp's actions.
func (b *Browser) Do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.Context, patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		b.fail("%v", err)
	}
}

// Click waits for an element and clicks it with the mouse.
func (b *Browser) Click(selector string) {
	b.t.Helper()
	b.Do(chromedp.Click(chromedp.CSS(selector)))
}

// Eval returns the value of a JavaScript expression, or of its promise.
func Eval[T any](b *Browser, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.Context, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	if err != nil {
		b.fail("%s: %v", expression, err)
	}
	return value
}

// Wait waits until a JavaScript expression, or its promise, is true.
func (b *Browser) Wait(expression string) {
	b.t.Helper()
	deadline := time.After(patience)
	for !Eval[bool](b, "Promise.resolve("+expression+").then(Boolean)") {
		select {
		case <-time.After(50 * time.Millisecond):
		case <-deadline:
			b.fail("gave up waiting for %s", expression)
		}
	}
}

// WaitText waits until an element's text includes some.
func (b *Browser) WaitText(selector, text string) {
	b.t.Helper()
	b.Wait(fmt.Sprintf("document.querySelector(%q)?.textContent.includes(%q)", selector, text))
}

// Screenshot saves NAME.png in the folder that ATA_SCREENSHOTS names, if it is set.
func (b *Browser) Screenshot(name string) {
	b.t.Helper()
	folder := os.Getenv("ATA_SCREENSHOTS")
	if folder == "" {
		return
	}
	image, err := chromedp.Run(b.Context, chromedp.CaptureScreenshot())
	if err == nil {
		err = os.WriteFile(filepath.Join(folder, name+".png"), image, 0o600)
	}
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *Browser) fail(format string, args ...any) {
	b.t.Helper()
	page, _ := chromedp.Run(b.Context, chromedp.Evaluate[string]("document.body.innerText")) // only a hint
	b.t.Fatalf("%s\nThe page reads:\n%.2000s", fmt.Sprintf(format, args...), page)
}
