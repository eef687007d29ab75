package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/ata/ata/sip"
)

const (
	clusterLines = 10_000
	maxTakeOver  = 5 * time.Second
)

// placement is a carrier that knows where each line last registered from.
type placement struct {
	*sip.Agent

	mu      sync.Mutex
	sources map[string]string
	shares  map[string]int // by source
}

func newPlacement() (p *placement, err error) {
	p = &placement{sources: map[string]string{}, shares: map[string]int{}}
	p.Agent, err = sip.Listen(sip.Options{
		Addr: netip.AddrPortFrom(loopback, 0), Logger: slog.New(slog.DiscardHandler),
		Guests: func(user string) (sip.PhoneConfig, bool) {
			return sip.PhoneConfig{User: user, Password: secret, OnBindings: func(all []sip.Binding) { p.note(user, all) }}, true
		},
	})
	return p, err
}

func (p *placement) note(user string, bindings []sip.Binding) {
	source := ""
	if len(bindings) > 0 {
		source = slices.MaxFunc(bindings, func(a, b sip.Binding) int { return a.Expires.Compare(b.Expires) }).Source
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.shares[p.sources[user]]--
	p.sources[user] = source
	p.shares[source]++
}

// spread reports whether these nodes have all the lines, each 90% of an equal share or more.
func (p *placement) spread(nodes []*adapter) (shares []int, even bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	total := 0
	for _, node := range nodes {
		share := p.shares[node.sip.String()]
		shares, total = append(shares, share), total+share
	}
	return shares, total == clusterLines && slices.Min(shares) >= clusterLines/len(nodes)*9/10
}

// fleet is the nodes that run, with their etcd and their carrier.
type fleet struct {
	*bench
	etcd    *etcd
	carrier *placement
	lines   string // the YAML
	nodes   []*adapter
}

// movingLines times lines moving among three nodes.
func movingLines(ctx context.Context, b *bench) ([]row, error) {
	message, err := b.writeMessage()
	if err != nil {
		return nil, err
	}
	f := &fleet{bench: b}
	if f.carrier, err = newPlacement(); err != nil {
		return nil, err
	}
	defer abandon(f.carrier.Agent)
	if f.etcd, err = b.startEtcd(ctx); err != nil {
		return nil, err
	}
	defer f.stop()
	f.lines = registeredLines(clusterLines, f.carrier.Addr(), message)
	if err := errors.Join(f.join(ctx, "a"), f.join(ctx, "b"), f.join(ctx, "c")); err != nil {
		return nil, err
	}
	if err := f.settle(ctx); err != nil {
		return nil, err
	}
	memory, err := f.nodes[0].memory()
	if err != nil {
		return nil, err
	}
	size := row{work: "10,000 lines on three nodes: a node, no phone attached", ours: lineCost{memory: memory}.size()}
	rows, err := f.measure(ctx)
	return append([]row{size}, rows...), err
}

func (f *fleet) measure(ctx context.Context) (rows []row, err error) {
	for _, step := range []struct {
		name   string
		limit  time.Duration
		change func() error
	}{
		{"at rest", 0, func() error { return pause(ctx, f.span(8*time.Second)) }},
		{"one is killed", maxTakeOver, func() error { return f.leave(syscall.SIGKILL) }},
		{"one joins", 0, func() error { return f.join(ctx, "d") }},
		{"one is told to stop", 0, func() error { return f.leave(syscall.SIGTERM) }},
	} {
		before, early := f.etcd.writes(ctx)
		started := time.Now()
		if err := errors.Join(early, step.change(), f.settle(ctx)); err != nil {
			return rows, fmt.Errorf("%s: %w", step.name, err)
		}
		took := time.Since(started)
		after, err := f.etcd.writes(ctx)
		if err != nil {
			return rows, err
		}
		entries, keys := after.entries-before.entries, after.keys-before.keys
		r := row{
			work:   "10,000 lines on three nodes: " + step.name,
			ours:   fmt.Sprintf("etcd wrote %.0f keys in %.0f entries, %.0f keys a second", keys, entries, keys/took.Seconds()),
			figure: fmt.Sprintf("%.1f s", took.Seconds()),
		}
		if step.limit > 0 {
			r.target, r.met = fmt.Sprintf("%.0f s", step.limit.Seconds()), took <= step.limit
		}
		rows = append(rows, r)
		if err := pause(ctx, 2*time.Second); err != nil { // for the last of the lines to move
			return rows, err
		}
	}
	return rows, nil
}

func (f *fleet) join(ctx context.Context, name string) error {
	node, err := f.serve(ctx, fmt.Sprintf("cluster: {etcd: ['%s'], node: %s}\n%s", f.etcd.url, name, f.lines))
	if err == nil {
		f.nodes = append(f.nodes, node)
	}
	return err
}

// leave signals the oldest node, and waits for its end.
func (f *fleet) leave(signal syscall.Signal) error {
	node := f.nodes[0]
	f.nodes = f.nodes[1:]
	err := node.cmd.Process.Signal(signal)
	defer time.AfterFunc(patience, func() { _ = node.cmd.Process.Kill() }).Stop()
	_ = node.cmd.Wait() // a kill is an error
	return err
}

func (f *fleet) settle(ctx context.Context) error {
	for started := time.Now(); ; {
		shares, even := f.carrier.spread(f.nodes)
		if even {
			return nil
		}
		if time.Since(started) > patience {
			return fmt.Errorf("after %v the nodes have registered %v lines", patience, shares)
		}
		if err := pause(ctx, 20*time.Millisecond); err != nil {
			return err
		}
	}
}

func (f *fleet) stop() {
	for _, node := range f.nodes {
		node.stop()
	}
	f.etcd.stop()
}
