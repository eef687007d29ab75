package main

import (
	"context"
	"errors"
	"time"
)

// carrier is a process that can bridge calls. Ours and the peer are measured alike.
type carrier struct {
	process
	voices *voices
	bridge func(call int) error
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
	return cost, errors.Join(errs[:]...)
}
