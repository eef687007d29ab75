package adapter_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/internal/testutil/rig"
)

// BenchmarkPage measures the time from sending the HTTP request until the last
// of 500 analog ports' sockets has delivered its ring.
func BenchmarkPage(b *testing.B) {
	const stations = 500
	for _, lines := range []int{1, 50, 500} {
		b.Run(fmt.Sprint("lines=", lines), func(b *testing.B) {
			r := rig.StartReal(b, rig.Lobby)
			var site strings.Builder
			for i := range stations {
				if i%(stations/lines) == 0 {
					fmt.Fprintf(&site, "\n  - name: l%d\n    number: 03555%05d\n    server: %s\n    register: false\n    ports:", i, i, r.Centre.Addr())
				}
				fmt.Fprintf(&site, "\n      - {name: s%d}", i)
			}
			r.Configure(rig.Lobby + site.String() + "\npaging: {ring_for: 1m}")
			r.Reload()

			var total, worst time.Duration
			for b.Loop() {
				took := timePage(r, stations)
				total, worst = total+took, max(worst, took)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(total.Seconds()*1000/float64(b.N), "ms-to-last-ring")
			b.ReportMetric(worst.Seconds()*1000, "ms-worst")
		})
	}
}

// timePage plugs in fresh phones, so that no earlier ring can be counted.
func timePage(r *rig.Rig, stations int) time.Duration {
	ctx, rung := r.Soon(), make(chan error, stations)
	for i := range stations {
		conn, _, err := websocket.Dial(ctx, fmt.Sprintf("ws://%s/api/v1/ports/s%d/line", r.Adapter.HTTPAddr(), i), //nolint:bodyclose // the library owns it
			&websocket.DialOptions{HTTPHeader: map[string][]string{"Authorization": {"Bearer " + r.Adapter.Token()}}})
		r.Must(err)
		defer conn.CloseNow() //nolint:errcheck // the measurement is over
		go func() {
			for {
				if _, frame, err := conn.Read(ctx); err != nil || strings.Contains(string(frame), `"ring":true`) {
					rung <- err
					return
				}
			}
		}()
	}
	r.Adapter.Exchange().Status() // queues behind the attachments
	sent := time.Now()
	page(r, `{"to":["all"],"message":"message.wav"}`)
	for range stations {
		r.Must(<-rung)
	}
	took := time.Since(sent)
	_, err := r.Adapter.Pager().End(r.Await(paging.Started, "").Detail)
	r.Must(err)
	r.Adapter.Exchange().Status()
	return took
}
