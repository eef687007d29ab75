package main

import (
	"context"
	"errors"
	"time"
)

// carrier is a process that can bridge calls. Ours and the peer are measured alike.
type carrier struct {
	process
	voices      *voices
	bridge      func(call int) error
	allocations func() (float64, error) // nil if they are not to be counted
}

// settling is left before and after each measurement.
const settling = 500 * time.Millisecond

func (c carrier) measure(ctx context.Context, calls int, span time.Duration) (cost callCost, err error) {
	if err := pause(ctx, settling); err != nil {
		return cost, err
	}
	idle, err := c.memory()
	for i := 0; i < calls && err == nil; i++ {
		err = c.bridge(i)
	}
	if err != nil {
		return cost, err
	}
	if err := pause(ctx, settling); err != nil {
		return cost, err
	}

	stop := c.voices.talk(ctx)
	cost, err = c.watch(ctx, span)
	stop()
	cost.memory = (cost.memory - idle) / int64(calls)
	err = errors.Join(err, pause(ctx, settling))
	cost.sent = c.voices.sent.Load()
	cost.lost = cost.sent - c.voices.heard.Load()
	return cost, err
}

// watch measures calls that are up. Its memory is the whole resident set.
func (c carrier) watch(ctx context.Context, span time.Duration) (cost callCost, err error) {
	var errs [5]error
	var before, after time.Duration

	errs[0] = pause(ctx, settling)
	before, errs[1] = c.cpu()
	sent := c.voices.sent.Load()
	errs[2] = pause(ctx, span)
	after, errs[3] = c.cpu()
	packets := float64(c.voices.sent.Load() - sent)
	cost.memory, errs[4] = c.memory()

	// Counted in packets, so that a load which falls behind flatters nobody.
	const packetsPerCallSecond = 100
	cost.cpu = (after - before).Seconds() * 1000 / (packets / packetsPerCallSecond)
	if err = errors.Join(errs[:]...); err == nil && c.allocations != nil {
		cost.allocations, err = c.allocationsPerPacket(ctx, span/2)
	}
	return cost, err
}

// allocationsPerPacket takes away what asking for the count allocates, which
// two requests in a row show. A first request warms the server up.
func (c carrier) allocationsPerPacket(ctx context.Context, span time.Duration) (float64, error) {
	var counts, packets [4]float64
	for i, wait := range [...]time.Duration{0, 0, 0, span} {
		err := pause(ctx, wait)
		if err != nil {
			return 0, err
		}
		packets[i] = float64(c.voices.sent.Load())
		if counts[i], err = c.allocations(); err != nil {
			return 0, err
		}
	}
	excess := func(n [4]float64) float64 { return (n[3] - n[2]) - (n[2] - n[1]) }
	return max(0, excess(counts)/excess(packets)), nil
}
