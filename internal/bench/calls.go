package main

import (
	"context"
	"fmt"
	"net/netip"
	"strings"
	"time"
)

const (
	headlineCalls = 200
	maxCPURatio   = 1.15
	maxCallMemory = 80 << 10
)

// callCost is what carrying calls cost a process.
type callCost struct {
	cpu        float64 // milliseconds for each second of each call
	memory     int64   // bytes for each call
	sent, lost int64
}

// bridgedCalls sets 200 SIP-to-SIP calls beside the bare relay.
func bridgedCalls(ctx context.Context, b *bench) ([]row, error) {
	ours, bare, err := compareCalls(ctx, b, headlineCalls, b.span(10*time.Second))
	if err != nil {
		return nil, err
	}
	cpu := cpuRow("CPU, 200 bridged calls", ours, bare)
	cpu.target, cpu.met = fmt.Sprint("at most ", maxCPURatio), ours.cpu <= maxCPURatio*bare.cpu
	return []row{cpu, {
		work: "packets lost, 200 bridged calls", ours: ours.loss(), peer: "bare relay " + bare.loss(),
		target: "0", met: ours.lost == 0,
	}, {
		work: "memory a call, 200 bridged calls", ours: ours.size(), peer: "bare relay " + bare.size(),
		target: fmt.Sprint(maxCallMemory>>10, " KiB"), met: ours.memory <= maxCallMemory,
	}}, nil
}

// callGrowth shows whether a call costs more when there are more of them.
func callGrowth(ctx context.Context, b *bench) (rows []row, err error) {
	var fewer callCost
	for i, calls := range []int{10, 100, 1000} {
		ours, bare, err := compareCalls(ctx, b, calls, b.span(4*time.Second))
		if err != nil {
			return rows, err
		}
		r := cpuRow(fmt.Sprintf("cost of %d bridged calls", calls), ours, bare)
		r.ours += fmt.Sprintf(", %s a call, %d packets lost", ours.size(), ours.lost)
		r.peer += fmt.Sprintf(", %d lost", bare.lost)
		if i > 0 {
			r.target = "a call costs no more than in the row above; none lost"
			r.met = ours.cpu <= fewer.cpu && ours.memory <= fewer.memory && ours.lost == 0
		}
		rows, fewer = append(rows, r), ours
	}
	return rows, nil
}

func cpuRow(work string, ours, bare callCost) row {
	return row{
		work: work, ours: fmt.Sprintf("%.2f ms a call-second", ours.cpu),
		peer: fmt.Sprintf("bare relay %.2f", bare.cpu), figure: fmt.Sprintf("%.2f times", ours.cpu/bare.cpu),
	}
}

func (c callCost) loss() string { return fmt.Sprintf("%d of %d", c.lost, c.sent) }
func (c callCost) size() string { return fmt.Sprintf("%d KiB", c.memory>>10) }

func compareCalls(ctx context.Context, b *bench, calls int, span time.Duration) (ours, bare callCost, err error) {
	if ours, err = adapterCost(ctx, b, calls, span); err == nil {
		bare, err = bareCost(ctx, calls, span)
	}
	return ours, bare, err
}

// sipLines configures trunks l0, l1 and so on, with the SIP ports p0, p1 and so on.
func sipLines(count int, server netip.AddrPort) string {
	var yaml strings.Builder
	yaml.WriteString("lines:\n")
	for i := range count {
		fmt.Fprintf(&yaml, "  - {name: l%d, number: '03555%05d', server: '%s', register: false, ports: [{name: p%[1]d, type: sip, password: %[4]s}]}\n",
			i, i, server, secret)
	}
	return yaml.String()
}

func adapterCost(ctx context.Context, b *bench, calls int, span time.Duration) (cost callCost, err error) {
	l, err := newLoad()
	if err != nil {
		return cost, err
	}
	defer l.close()
	a, err := b.serve(ctx, sipLines(calls, l.network.Addr()))
	if err != nil {
		return cost, err
	}
	defer a.stop()
	defer l.close() // first too, while the adapter can still take the BYEs
	if _, err := l.connect(a); err != nil {
		return cost, err
	}
	c := carrier{process: a.process, voices: l.voices, bridge: func(i int) error {
		_, err := l.bridge(ctx, a, fmt.Sprint("p", i))
		return err
	}}
	return c.measure(ctx, calls, span)
}

func bareCost(ctx context.Context, calls int, span time.Duration) (cost callCost, err error) {
	vs := new(voices)
	defer vs.close()
	relay, err := startBareRelay()
	if err != nil {
		return cost, err
	}
	defer relay.stop()
	return carrier{process: relay.process, voices: vs, bridge: func(int) error { return relay.bridge(vs) }}.measure(ctx, calls, span)
}
