package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/media"
)

const (
	maxOneLineMemory = 25 << 20
	maxLinesMemory   = 600 << 20
	maxIdleShare     = 0.05 // of a core
	maxStartUp       = 2 * time.Second
	// refreshPeriod is how often a line registers again, by default.
	refreshPeriod = 260 * time.Second
)

// lineCost is what a number of registered lines cost, with a telephone on each.
type lineCost struct {
	ready, registered time.Duration // after the process was started
	busiestSecond     int           // registrations
	startUp           time.Duration // CPU, until all were registered
	memory            int64
	quiet             float64       // share of a core
	survey            time.Duration // CPU for /readyz, /metrics and the status, once each
}

// idle adds the refreshes, which are too rare for a short run to meet. A round
// of them is charged as much as the whole start-up.
func (c lineCost) idle() float64 { return c.quiet + c.startUp.Seconds()/refreshPeriod.Seconds() }

func (c lineCost) size() string { return fmt.Sprintf("%.0f MiB", float64(c.memory)/(1<<20)) }

func (c lineCost) String() string {
	return fmt.Sprintf("%s, %.1f%% of a core", c.size(), 100*c.idle())
}

// idleLines measures 1, 1,000 and 10,000 lines.
func idleLines(ctx context.Context, b *bench) ([]row, error) {
	var costs [3]lineCost
	for i, lines := range []int{1, 1000, 10_000} {
		var err error
		if costs[i], err = measureLines(ctx, b, lines); err != nil {
			return nil, fmt.Errorf("%d lines: %w", lines, err)
		}
	}
	one, some, many := costs[0], costs[1], costs[2]
	return []row{
		{work: "idle, 1 line", ours: one.size(), target: "25 MiB", met: one.memory <= maxOneLineMemory},
		{work: "idle, 1,000 lines", ours: some.String()},
		{
			work: "idle, 10,000 lines", ours: many.String(),
			figure: fmt.Sprintf("%.1f and %.1f times 1,000 lines", float64(many.memory)/float64(some.memory), many.idle()/some.idle()),
			target: "600 MiB, 5%", met: many.memory <= maxLinesMemory && many.idle() <= maxIdleShare,
		},
		{
			work: "readiness, metrics and status, 10,000 lines", ours: inMilliseconds(many.survey) + " of CPU",
			figure: fmt.Sprintf("%.1f times 1,000 lines", many.survey.Seconds()/some.survey.Seconds()),
		},
		some.startUpRow("1,000"), many.startUpRow("10,000"),
	}, nil
}

func (c lineCost) startUpRow(lines string) row {
	return row{
		work:   "start to a report's INVITE, " + lines + " lines",
		ours:   fmt.Sprintf("all registered after %.1f s, at most %d a second", c.registered.Seconds(), c.busiestSecond),
		figure: fmt.Sprintf("%.2f s", c.ready.Seconds()), target: "2 s", met: c.ready <= maxStartUp,
	}
}

// registeredLines configures l0, l1 and so on, with the analog ports p0, p1 and
// so on. The last, whose turn to register comes last, can report.
func registeredLines(count int, server netip.AddrPort, message string) string {
	var yaml strings.Builder
	yaml.WriteString("lines:\n")
	for i := range count {
		fmt.Fprintf(&yaml, "  - {name: l%d, number: '03555%05[1]d', server: '%s', password: %s, ports: [{name: p%[1]d}]", i, server, secret)
		if i == count-1 {
			fmt.Fprintf(&yaml, ", emergency: {report: {to: '%s', message: %q}}", outsideNumber, message)
		}
		yaml.WriteString("}\n")
	}
	return yaml.String()
}

func (b *bench) writeMessage() (string, error) {
	file, err := os.Create(filepath.Join(b.dir, "message.wav"))
	if err != nil {
		return "", err
	}
	return file.Name(), errors.Join(media.WriteWAV(file, make(media.Clip, media.SampleRate)), file.Close())
}

func measureLines(ctx context.Context, b *bench, lines int) (cost lineCost, err error) {
	message, err := b.writeMessage()
	if err != nil {
		return cost, err
	}
	network, err := newRegistrar()
	if err != nil {
		return cost, err
	}
	defer abandon(network.Agent)
	a, err := b.serve(ctx, registeredLines(lines, network.Addr(), message))
	if err != nil {
		return cost, err
	}
	defer a.stop()
	if err := cost.watchStartUp(ctx, a, network, lines); err != nil {
		return cost, err
	}
	sockets, err := a.attachPorts(ctx, lines)
	defer unplug(sockets)
	if err != nil {
		return cost, err
	}
	for _, socket := range sockets {
		socket.CloseRead(ctx) // which answers pings; an idle port sends nothing else
	}
	return cost, cost.watchIdle(ctx, a, b.span(min(8*time.Second, time.Duration(lines)*time.Second)))
}

func (c *lineCost) watchStartUp(ctx context.Context, a *adapter, network *registrar, lines int) (err error) {
	button := fmt.Sprintf("/api/v1/lines/l%d/report", lines-1)
	if _, err := a.request(ctx, http.MethodPost, button); err != nil {
		return err
	}
	var seen progress
	for ; seen.lines < lines || seen.called.IsZero(); seen = network.progress() {
		if time.Since(a.started) > patience {
			return fmt.Errorf("%d lines registered; the report arrived: %t", seen.lines, !seen.called.IsZero())
		}
		if err := pause(ctx, 50*time.Millisecond); err != nil {
			return err
		}
	}
	c.ready, c.registered, c.busiestSecond = seen.called.Sub(a.started), seen.last.Sub(a.started), seen.busiestSecond
	if c.startUp, err = a.cpu(); err == nil {
		_, err = a.request(ctx, http.MethodDelete, button)
	}
	return err
}

func (c *lineCost) watchIdle(ctx context.Context, a *adapter, span time.Duration) (err error) {
	if err := pause(ctx, 2*settling); err != nil {
		return err
	}
	quiet, err := a.cpuDuring(func() error { return pause(ctx, span) })
	if err != nil {
		return err
	}
	c.quiet = quiet.Seconds() / span.Seconds()
	if c.memory, err = a.memory(); err != nil {
		return err
	}
	const surveys = 5
	c.survey, err = a.cpuDuring(func() (err error) {
		for range surveys {
			for _, path := range []string{"/readyz", "/metrics", "/api/v1/status"} {
				if _, err := a.request(ctx, http.MethodGet, path); err != nil {
					return err
				}
			}
		}
		return nil
	})
	c.survey /= surveys
	return err
}

func (p process) cpuDuring(work func() error) (time.Duration, error) {
	before, early := p.cpu()
	err := work()
	after, late := p.cpu()
	return after - before, errors.Join(early, err, late)
}

// attachPorts opens the sockets of the analog ports p0, p1 and so on.
func (a *adapter) attachPorts(ctx context.Context, count int) (sockets []*websocket.Conn, err error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	options := &websocket.DialOptions{HTTPHeader: http.Header{"Authorization": {"Bearer " + secret}}}
	for i := range count {
		socket, _, err := websocket.Dial(ctx, fmt.Sprintf("ws://%s/api/v1/ports/p%d/line", a.http, i), options) //nolint:bodyclose // Dial closes it
		if err != nil {
			return sockets, fmt.Errorf("port %d of %d (see ulimit -n): %w", i, count, err)
		}
		sockets = append(sockets, socket)
	}
	return sockets, nil
}

func unplug(sockets []*websocket.Conn) {
	for _, socket := range sockets {
		_ = socket.CloseNow()
	}
}
