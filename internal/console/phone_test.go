//go:build browser

package console_test

import (
	"fmt"
	"log/slog"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/ata/ata/internal/console/browsertest"
	"github.com/ata/ata/internal/demo"
	"github.com/ata/ata/internal/handset"
)

func TestTelephone(t *testing.T) {
	web, err := demo.StartWeb(t.Context(), demo.WebOptions{Strategy: "direct", Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = web.Close() })
	b := browsertest.Start(t)
	b.SignIn(web.API().URL, web.API().Token)
	plugIn := func(port string) *handset.Phone {
		phone, err := handset.Attach(t.Context(), handset.Options{URL: web.API().URL, Token: web.API().Token, Port: port})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(phone.Close)
		return phone
	}

	checkResampling(t, b)
	checkJitterBuffer(t, b)

	// It asks before it displaces a telephone.
	wired := plugIn("desk")
	b.Go("#/phone/desk")
	b.WaitText("#plug", "A telephone is attached to desk")
	b.Screenshot("phone-taken")
	if wired.Err() != nil {
		t.Fatal("the telephone was displaced unasked")
	}
	b.Click("#plug-in")
	b.WaitText("#display", "On hook")

	// Keys from the keyboard and the mouse call the stand-in centre, whose answer reverses the line.
	typeKeys(b, "h")
	b.Wait(`document.querySelector('#ear-level').value > 0.3`)
	typeKeys(b, "11")
	b.Click(`#keypad [data-digit="9"]`)
	b.Wait(`document.querySelector('#polarity').dataset.on == 'true'`)
	b.Wait(`document.querySelector('#microphone-level').value > 0.3`)

	// The call survives another view and a reload.
	b.Go("#/phone")
	b.WaitText("#dock", "Off hook")
	b.Screenshot("phone-dock")
	before := browsertest.Eval[string](b, deskCall)
	b.Do(chromedp.Reload())
	b.WaitText("#dock", "Off hook")
	if after := browsertest.Eval[string](b, deskCall); after != before || after == "undefined" {
		t.Errorf("in call %s before the reload, and %s after it", before, after)
	}
	b.Click("#dock-handset")

	// The callback rings, with a number that came by modem.
	b.Go("#/phone/desk")
	b.WaitText("#display-number", "119")
	b.WaitText("#display", "Ringing")
	b.WaitText("#signals", "CAR")
	b.Screenshot("phone-ringing")

	// It works without a microphone.
	browsertest.Eval[bool](b, `Boolean(navigator.mediaDevices.getUserMedia = () => Promise.reject(new Error('none')))`)
	b.Click("#handset")
	b.WaitText("#sound-problem", "No microphone")
	b.Wait(`document.querySelector('#ear-level').value > 0.3`)

	// A broken socket comes back into the same call.
	before = browsertest.Eval[string](b, deskCall)
	browsertest.Eval[bool](b, `Boolean(WebSocket.prototype.send = ((send) => function () { WebSocket.prototype.send = send; this.close(); })(WebSocket.prototype.send))`)
	typeKeys(b, "5")
	b.Wait(`document.querySelector('#signals').textContent.split('Plugged in').length == 3`)
	if after := browsertest.Eval[string](b, deskCall); after != before || after == "undefined" {
		t.Errorf("in call %s before the break, and %s after it", before, after)
	}

	// A sign-in that ends does not cut the call off.
	b.Wait(`import('/lib/api.js').then(api => api.request('DELETE', '/session').then(() => api.get('/status'))).catch(e => e.status == 401)`)
	b.Wait(`!document.querySelector('#telephone') && document.querySelector('#dock').checkVisibility()`)
	b.WaitText("#dock", "Off hook")
	b.SignIn(web.API().URL, web.API().Token)
	b.Go("#/phone/desk")
	b.WaitText("#display", "Off hook")

	// It yields to a telephone that comes later.
	plugIn("desk")
	b.WaitText("#display", "Another telephone took the port")
}

const deskCall = `fetch('/api/v1/status').then(answer => answer.json()).then(status => String(status.lines[0].ports[1].call))`

func typeKeys(b *browsertest.Browser, keys string) { b.Do(chromedp.KeyEvent(keys)) }

// residue passes a sine through the resampler. It gives the gain at the pitch that should come
// out, and the level of everything else, in dB.
const residue = `import('/phone/signal.js').then(({Resampler}) => {
	const [from, to, pitch] = [%d, %d, %d], all = [];
	const resampler = new Resampler(from, to, (sample) => all.push(sample));
	for (let i = 0; i < from * 1.2; i++) resampler.push(Math.sin(2 * Math.PI * pitch * i / from));
	const out = all.slice(-to), mean = (f) => 2 * out.reduce((sum, x, i) => sum + f(x, 2 * Math.PI * pitch * i / to), 0) / to;
	const [a, b] = pitch < 4000 ? [mean((x, w) => x * Math.sin(w)), mean((x, w) => x * Math.cos(w))] : [0, 0];
	return [a * a + b * b, mean((x, w) => (x - a * Math.sin(w) - b * Math.cos(w)) ** 2)].map((power) => 10 * Math.log10(power + 1e-20));
})`

func checkResampling(t *testing.T, b *browsertest.Browser) {
	t.Helper()
	for _, c := range [][3]int{
		{8000, 48000, 300}, {8000, 48000, 3400}, {8000, 44100, 3400}, {8000, 8000, 1000}, {16000, 8000, 1000},
		{48000, 8000, 3400}, {44100, 8000, 3400}, {48000, 8000, 4600}, {44100, 8000, 7000},
	} {
		got := browsertest.Eval[[2]float64](b, fmt.Sprintf(residue, c[0], c[1], c[2]))
		t.Logf("%d to %d at %d Hz: gain %.2f dB, residue %.0f dB", c[0], c[1], c[2], got[0], got[1])
		// G.711's own noise is some 38 dB down.
		if c[2] < 4000 && (got[0] < -0.5 || got[0] > 0.5) || got[1] > -50 {
			t.Error("want the band within 0.5 dB, and all else 50 dB down")
		}
	}
}

func checkJitterBuffer(t *testing.T, b *browsertest.Browser) {
	t.Helper()
	got := browsertest.Eval[[2]int](b, `import('/phone/signal.js').then(({JitterBuffer}) => {
		const buffer = new JitterBuffer(1000), play = (ms) => {
			for (let i = 0; i < ms; i++) buffer.push(1);
			return Array.from({length: 2000}, () => buffer.pull());
		};
		return [play(20).indexOf(1), play(1000).filter(Boolean).length];
	})`)
	if got[0] != 60 || got[1] < 60 || got[1] > 240 {
		t.Errorf("a lone frame played after %d ms, and %d ms were kept of a second's burst", got[0], got[1])
	}
}
