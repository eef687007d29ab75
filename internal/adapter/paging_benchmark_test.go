package adapter_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/paging"
)

// BenchmarkPage measures the time from sending the HTTP request until the last
// of 500 analog ports' sockets has delivered its ring.
func BenchmarkPage(b *testing.B) {
	const stations = 500
	for _, lines := range []int{1, 50, 500} {
		b.Run(fmt.Sprint("lines=", lines), func(b *testing.B) {
			r := start(b, "")
			var site strings.Builder
			for i := range stations {
				if i%(stations/lines) == 0 {
					fmt.Fprintf(&site, "\n  - name: l%d\n    number: 03555%05d\n    server: %s\n    register: false\n    ports:", i, i, r.centre.Addr())
				}
				fmt.Fprintf(&site, "\n      - {name: s%d}", i)
			}
			r.configure(site.String() + "\npaging: {ring_for: 1m}")
			_, err := r.adapter.Reload()
			r.must(err)

			var total, worst time.Duration
			for b.Loop() {
				took := r.timePage(stations)
				total, worst = total+took, max(worst, took)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(total.Seconds()*1000/float64(b.N), "ms-to-last-ring")
			b.ReportMetric(worst.Seconds()*1000, "ms-worst")
		})
	}
}

// timePage plugs in fresh phones, so that no earlier ring can be counted.
func (r *rig) timePage(stations int) time.Duration {
	ctx, rung := r.soon(), make(chan error, stations)
	for i := range stations {
		conn, _, err := websocket.Dial(ctx, fmt.Sprintf("ws://%s/api/v1/ports/s%d/line", r.adapter.HTTPAddr(), i), //nolint:bodyclose // the library owns it
			&websocket.DialOptions{HTTPHeader: map[string][]string{"Authorization": {"Bearer " + r.adapter.Token()}}})
		r.must(err)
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
	r.adapter.Exchange().Status() // queues behind the attachments
	sent := time.Now()
	r.page(`{"to":["all"],"message":"message.wav"}`)
	for range stations {
		r.must(<-rung)
	}
	took := time.Since(sent)
	_, err := r.adapter.Pager().End(r.await(paging.Started, "").Detail)
	r.must(err)
	r.adapter.Exchange().Status()
	return took
}
