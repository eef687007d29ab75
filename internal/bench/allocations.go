package main

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"runtime"
	"time"

	"github.com/ata/ata/media"
)

// callAllocations bridges calls as the exchange does, but in this process: a
// binary allocates more in telling its count than in carrying the calls.
func callAllocations(ctx context.Context, b *bench) ([]row, error) {
	const eventType = 101
	clock, vs := media.NewClock(), new(voices)
	defer clock.Close()
	defer vs.close()
	ports := media.NewPorts(clock, loopback, 0, 0)
	for range headlineCalls {
		room := media.NewRoom(clock)
		for range 2 {
			v, err := vs.add()
			if err != nil {
				return nil, err
			}
			stream, err := ports.Open()
			if err != nil {
				return nil, err
			}
			defer stream.Close()
			party := media.NewParty(clock, stream)
			party.Join(room)
			stream.Receive(party)
			stream.Configure(media.StreamConfig{Remote: v.local(), EventType: eventType, Send: true, Receive: true})
			v.remote.Store(new(netip.AddrPortFrom(loopback, stream.Port())))
		}
	}
	defer vs.talk(ctx)()
	mean, err := allocationsPerPacket(ctx, vs, b.span(6*time.Second))
	if err != nil {
		return nil, err
	}
	// As in a Go benchmark the count is a whole number. The rest is RTCP's.
	return []row{{
		work: "allocations a packet, 200 calls bridged by `media`", ours: fmt.Sprintf("%.0f", mean),
		figure: fmt.Sprintf("%.2f, counting RTCP's reports", mean), target: "0", met: mean < 0.5,
	}}, nil
}

func allocationsPerPacket(ctx context.Context, vs *voices, span time.Duration) (float64, error) {
	if err := pause(ctx, settling); err != nil {
		return 0, err
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	heard := vs.heard.Load()
	if err := pause(ctx, span); err != nil {
		return 0, err
	}
	runtime.ReadMemStats(&after)
	packets := vs.heard.Load() - heard
	if packets == 0 {
		return 0, errors.New("no packet came through")
	}
	return float64(after.Mallocs-before.Mallocs) / float64(packets), nil
}
