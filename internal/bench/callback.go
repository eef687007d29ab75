package main

import (
	"context"
	"fmt"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/sip"
)

const (
	otherCalls    = 300
	maxAnswerTime = 10 * time.Millisecond
	// centreNumber marks a callback. It is not an emergency number.
	centreNumber = "0355559119"
	lobbyNumber  = "0355558888"
)

// busyCallbacks times callbacks to a lifted handset while other calls carry speech.
func busyCallbacks(ctx context.Context, b *bench) (rows []row, err error) {
	for _, layout := range []struct {
		where  string
		config func(netip.AddrPort) string
	}{
		{"other lines", func(server netip.AddrPort) string { return sipLines(otherCalls, server) + lobbyLine(0, server) }},
		{"the same line", func(server netip.AddrPort) string { return "lines:\n" + lobbyLine(otherCalls, server) }},
	} {
		times, err := timeBusyCallbacks(ctx, b, layout.config)
		if err != nil {
			return rows, err
		}
		slices.Sort(times)
		p99 := times[(len(times)*99+99)/100-1]
		rows = append(rows, row{
			work:   fmt.Sprintf("callback to 200 OK, %d calls up on %s", otherCalls, layout.where),
			ours:   fmt.Sprintf("median %s, worst of %d %s", inMilliseconds(times[len(times)/2]), len(times), inMilliseconds(slices.Max(times))),
			figure: "99th percentile " + inMilliseconds(p99), target: "under 10 ms", met: p99 < maxAnswerTime,
		})
	}
	return rows, nil
}

func inMilliseconds(d time.Duration) string { return fmt.Sprintf("%.1f ms", d.Seconds()*1000) }

// lobbyLine has the dedicated phone red, and the SIP ports p0, p1 and so on.
func lobbyLine(sipPorts int, server netip.AddrPort) string {
	var yaml strings.Builder
	fmt.Fprintf(&yaml, "  - {name: lobby, number: '%s', server: '%s', register: false, channels: %d, emergency: {callback: {from: ['%s']}},\n",
		lobbyNumber, server, sipPorts+2, centreNumber)
	yaml.WriteString("     ports: [{name: red, role: dedicated}")
	for i := range sipPorts {
		fmt.Fprintf(&yaml, ", {name: p%d, type: sip, password: %s}", i, secret)
	}
	return yaml.String() + "]}\n"
}

func timeBusyCallbacks(ctx context.Context, b *bench, config func(netip.AddrPort) string) ([]time.Duration, error) {
	l, err := newLoad()
	if err != nil {
		return nil, err
	}
	defer l.close()
	a, err := b.serve(ctx, config(l.network.Addr()))
	if err != nil {
		return nil, err
	}
	defer a.stop()
	trunk, err := l.connect(a)
	for i := 0; i < otherCalls && err == nil; i++ {
		_, err = l.bridge(ctx, a, fmt.Sprint("p", i))
	}
	if err != nil {
		return nil, err
	}
	if _, err := a.request(ctx, http.MethodPost, "/api/v1/lines/lobby/test"); err != nil {
		return nil, err
	}
	red, err := handset.Attach(ctx, handset.Options{URL: "http://" + a.http.String(), Port: "red", Token: secret})
	if err != nil {
		return nil, err
	}
	defer red.Close()
	red.Lift()
	defer l.voices.talk(ctx)()
	if err := pause(ctx, 2*settling); err != nil {
		return nil, err
	}
	times, err := l.callBackOften(ctx, trunk, b.span(8*time.Second))
	if up := l.voices.speaking(); err == nil && up < 2*otherCalls {
		err = fmt.Errorf("only %d of the other calls' %d ends stayed up", up, 2*otherCalls)
	}
	return times, err
}

func (l *load) callBackOften(ctx context.Context, trunk *sip.Account, span time.Duration) (times []time.Duration, err error) {
	// Not a divisor of 20 ms, so that callbacks meet every phase of the clock.
	const rest = 13 * time.Millisecond
	for end := time.Now().Add(span); time.Now().Before(end); {
		sent := time.Now()
		call, err := l.dial(ctx, trunk, sip.Invite{To: lobbyNumber, From: &sip.Identity{Number: centreNumber}})
		if err != nil {
			return nil, err
		}
		times = append(times, time.Since(sent))
		cleared := make(chan struct{})
		call.HangUpThen(func() { close(cleared) })
		<-cleared
		if err := pause(ctx, rest); err != nil {
			return nil, err
		}
	}
	return times, nil
}

// speaking counts the voices that are in a call.
func (vs *voices) speaking() (count int) {
	vs.mu.Lock()
	defer vs.mu.Unlock()
	for _, v := range vs.all {
		if v.remote.Load() != nil {
			count++
		}
	}
	return count
}
