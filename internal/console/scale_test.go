//go:build browser

package console_test

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/client"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/console/browsertest"
)

const campusLines = 1000

// startCampus runs 1,000 trunks, and one line whose registrar never answers.
func startCampus(t *testing.T) (api client.Client, stop func()) {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	silent, err := net.ListenPacket("udp", "127.0.0.1:0")
	check(err)
	t.Cleanup(func() { silent.Close() })

	dir, plan := t.TempDir(), image.NewGray(image.Rect(0, 0, 800, 300))
	draw.Draw(plan, plan.Bounds().Inset(4), image.NewUniform(color.Gray{Y: 235}), image.Point{}, draw.Src)
	var encoded bytes.Buffer
	check(png.Encode(&encoded, plan))
	check(os.WriteFile(filepath.Join(dir, "plan.png"), encoded.Bytes(), 0o600))

	settings := []byte(`
sip: {listen: "127.0.0.1:0"}
rtp: {ports: any}
http: {listen: "127.0.0.1:0"}
paging: {floor_plan: plan.png, positions: [{port: desk-999, x: 100, y: 50}]}
lines:
`)
	for i := range campusLines {
		settings = fmt.Appendf(settings, "  - {name: room-%03[1]d, number: 0355551%03[1]d, server: %q, register: %t, ports: [{name: desk-%03[1]d}]}\n",
			i, silent.LocalAddr(), i == 2)
	}
	cfg, err := config.Parse(settings, dir)
	check(err)
	running, err := adapter.Start(cfg, slog.New(slog.DiscardHandler))
	check(err)
	stop = sync.OnceFunc(func() {
		ctx, cancel := context.WithTimeout(context.Background(), 100*time.Millisecond)
		defer cancel()
		_ = running.Close(ctx) // the registrar would never reply
	})
	t.Cleanup(stop)
	return client.Client{URL: "http://" + running.HTTPAddr().String(), Token: running.Token()}, stop
}

// The work is checked by counting it. Times depend on the machine, and are only logged.
func TestAThousandLinesStayCheapAndSearchable(t *testing.T) {
	api, stop := startCampus(t)
	v := tour{browsertest.Start(t), t}
	v.SignIn(api.URL, api.Token)
	v.WaitText("#filter-all", "1000")
	if rows := v.count(".line-row"); rows > 40 {
		t.Errorf("%d rows exist at once", rows)
	}
	v.Click("#filter-down")
	v.WaitText("#line-head", "room-002")
	v.WaitText("#line-reason", "cannot place a call")
	v.Click("#filter-all")
	v.look("thousand")
	v.Do(chromedp.Focus(chromedp.CSS("#line-list")), chromedp.KeyEvent(kb.End))
	v.waitFor(1, `.line-row[data-line="room-999"][aria-selected="true"]`)

	t.Logf("a search and its layout: %.1f ms", browsertest.Eval[float64](v.Browser, timeSearches))
	v.typeInto("#line-search", "DESK-742")
	v.waitFor(1, ".line-row")
	v.WaitText("#line-head", "room-742")

	v.followRehearsals(api)
	v.pageFromThePlan()
	stop()
	v.waitFor(1, "#offline:not([hidden])")
}

const timeSearches = `(() => {
	const search = document.getElementById('line-search');
	const queries = ['r', 'room', 'room-5', 'room-55', '03-5555', '0355551', 'desk-9', 'desk-1', 'none', ''];
	const start = performance.now();
	for (search.value of queries) {
		search.dispatchEvent(new Event('input'));
		document.body.offsetHeight;
	}
	return (performance.now() - start) / queries.length;
})()`

// followRehearsals opens callback windows, which calls nobody: first one, then all.
func (v tour) followRehearsals(api client.Client) {
	rehearse := func(i int) {
		if _, err := api.Test(v.t.Context(), fmt.Sprintf("room-%03d", i), ""); err != nil {
			v.t.Fatal(err)
		}
	}
	const reads = "performance.getEntriesByType('resource').filter(r => r.name.includes('/status'))"
	browsertest.Eval[bool](v.Browser, "performance.clearResourceTimings(), performance.setResourceTimingBufferSize(5000), true")
	rehearse(742)
	v.WaitText("#line-state", "Callback window")
	v.Wait(reads + ".some(r => r.name.endsWith('?line=room-742') && r.decodedBodySize < 1000)")

	start := time.Now()
	for i := range campusLines {
		rehearse(i)
	}
	sent := time.Now()
	v.WaitText("#filter-emergency", "1000")
	requests := browsertest.Eval[int](v.Browser, reads+".length")
	v.t.Logf("1,000 changes in %v: %d requests, all shown %v after the last", sent.Sub(start), requests, time.Since(sent))
	if most := int(time.Since(start)/(100*time.Millisecond)) + 5; requests > most {
		v.t.Errorf("%d requests, want at most %d", requests, most)
	}
}

func (v tour) pageFromThePlan() {
	v.Go("#/paging")
	v.WaitText("#stations", "880 more")
	v.typeInto(".view-paging input[type=search]", "desk-99")
	v.Wait("document.querySelector('.plan img').naturalWidth === 800")
	v.Click(".plan .key")
	v.WaitText(".composer", "desk-999")
	v.look("plan")
}
