//go:build browser

package demo

import (
	"context"
	"fmt"
	"log/slog"
	"net/netip"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/console/browsertest"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// tapSpeaker gives the page speakerPlays(hz), which looks at all that is sent to
// the speaker with the browser's own FFT.
const tapSpeaker = `{
	const taps = [], connect = AudioNode.prototype.connect;
	AudioNode.prototype.connect = function (to, ...rest) {
		if (to instanceof AudioDestinationNode) {
			taps.push(connect.call(this, new AnalyserNode(this.context, {smoothingTimeConstant: 0})));
		}
		return connect.call(this, to, ...rest);
	};
	window.speakerPlays = (hz) => taps.some((tap) => {
		const decibels = new Float32Array(tap.frequencyBinCount);
		tap.getFloatFrequencyData(decibels);
		const level = decibels[Math.round(hz * tap.fftSize / tap.context.sampleRate)];
		return level > -45 && level > Math.max(...decibels) - 3;
	});
	true
}`

func require(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func speakerPlays(hz int) string { return fmt.Sprintf("speakerPlays(%d)", hz) }

// startBare starts the centre and the adapter, and leaves the ports free for a browser.
func startBare(t *testing.T) *stage {
	s, options := new(stage), Options{Strategy: policy.Direct, Logger: slog.New(slog.DiscardHandler)}
	t.Cleanup(func() { require(t, s.close()) })
	var err error
	s.centre, err = psap.Listen(psap.Options{Addr: netip.MustParseAddrPort("127.0.0.1:0"), Logger: options.Logger})
	require(t, err)
	require(t, s.startAdapter(options))
	require(t, s.centre.Connect(s.adapter.SIPAddr()))
	return s
}

// personSpeaking comes in syllables, as the browser's gain control turns a steady tone down.
func personSpeaking(t *testing.T) chromedp.ExecAllocatorOption {
	voice, file := make(media.Clip, media.SampleRate), filepath.Join(t.TempDir(), "voice.wav")
	audiocheck.Tone(personHz).Fill(voice[:len(voice)*3/4])
	require(t, writeClip(file, voice))
	return browsertest.Microphone(file)
}

func pressReport(b *browsertest.Browser) {
	b.Go("#/lines/" + lineName)
	b.WaitText("#report", fireNumber)
	b.Click("#report")
	b.Click("#confirm-yes:enabled")
}

func lift(b *browsertest.Browser, port string) {
	b.Go("#/phone/" + port)
	b.Click("#handset:enabled")
	b.Wait(`fetch('/api/v1/status').then((answer) => answer.text()).then((text) => text.includes('"off_hook":true'))`)
}

func TestCallbackThroughTheConsole(t *testing.T) {
	s, b := startBare(t), browsertest.Start(t, personSpeaking(t))
	ctx, cancel := context.WithTimeout(t.Context(), 90*time.Second)
	defer cancel()

	b.Do(chromedp.Navigate(s.api.URL), chromedp.SendKeys(chromedp.CSS("#token"), s.api.Token+"\r"))
	b.WaitText("#line", lineNumber)
	browsertest.Eval[bool](b, tapSpeaker)
	lift(b, redPhone)
	pressReport(b)

	report, err := s.centre.Next(ctx)
	require(t, err)
	report.Answer()
	_, err = report.Heard().Wait(ctx, messageHz)
	require(t, err)
	require(t, report.WaitEnded(ctx))
	if report.Callee() != fireNumber || report.Heard().Heard(personHz) {
		t.Errorf("the report went to %q, or the microphone was open during it", report.Callee())
	}
	b.WaitText("#window-left", "29:")
	if browsertest.Eval[bool](b, speakerPlays(centreHz)) {
		t.Fatal("the speaker plays the centre's voice before it has called")
	}

	callback := s.centre.Dial(lineNumber, sip.Identity{Number: fireNumber}, false)
	_, err = callback.WaitAnswered(ctx)
	require(t, err)
	_, err = callback.Heard().Wait(ctx, personHz)
	require(t, err)
	callback.Say(audiocheck.Tone(centreHz))
	b.Wait(speakerPlays(centreHz))
	b.Screenshot("callback")

	b.Click("#dock-handset")
	require(t, callback.WaitEnded(ctx))
}

func TestWebDemoThroughTheConsole(t *testing.T) {
	const markup = `<script>window.ran=1</script><img src=x>`
	ctx, cancel := context.WithTimeout(t.Context(), 90*time.Second)
	defer cancel()
	w, err := StartWeb(ctx, WebOptions{Strategy: policy.Direct, Logger: slog.New(slog.DiscardHandler)})
	require(t, err)
	t.Cleanup(func() { require(t, w.Close()) })
	left := make(chan error, 1)
	go func() { left <- w.LeaveMessage(ctx, sip.Identity{Number: "0355550123", Name: markup}) }()

	b := browsertest.Start(t, personSpeaking(t))
	b.Do(chromedp.Navigate(w.Link()))
	b.WaitText("#line", lineNumber)
	b.Wait(`!location.href.includes('token') && document.cookie === ''`)
	browsertest.Eval[bool](b, tapSpeaker)
	lift(b, redPhone)
	pressReport(b)
	b.Wait(speakerPlays(personHz)) // the centre's echo

	require(t, <-left)
	b.Go("#/messages")
	b.WaitText("#messages", markup)
	b.Wait(`!window.ran && !document.querySelector('#view script, #view img')`)
	b.Screenshot("markup")
	b.Wait(`(() => { try { document.body.innerHTML = '<b>' } catch { return true } })()`)

	require(t, w.Drill(ctx))
	b.Wait(`/[1-9]/.test(document.querySelector('#quake:not([hidden]) #quake-count')?.textContent ?? '')`)
	b.Screenshot("drill")
}
