package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"slices"
	"time"

	"github.com/ata/ata/internal/junk"
	"github.com/ata/ata/sip"
)

const (
	junkPerSecond    = 5000
	maxFloodedAnswer = 100 * time.Millisecond
	maxFloodWarnings = 20
	firstLineNumber  = "0355500000" // of sipLines
)

// besieged is an adapter with an open window and a phone that waits for the callback.
type besieged struct {
	*adapter
	load  *load
	trunk *sip.Account
}

// besiege runs a scenario on such an adapter.
func besiege(ctx context.Context, b *bench, run func(besieged) ([]row, error)) ([]row, error) {
	l, err := newLoad()
	if err != nil {
		return nil, err
	}
	defer l.close()
	a, err := b.serve(ctx, sipLines(1, l.network.Addr()))
	if err != nil {
		return nil, err
	}
	defer a.stop()
	trunk, err := l.connect(a)
	if err != nil {
		return nil, err
	}
	phone, err := l.phones.AddAccount(sip.AccountConfig{Server: a.sip.String(), Username: "p0", Password: secret, KeepAlive: -1})
	if err != nil {
		return nil, err
	}
	if _, err := a.request(ctx, http.MethodPost, "/api/v1/lines/l0/test"); err != nil {
		return nil, err
	}
	if _, err := l.dial(ctx, phone, sip.Invite{To: "*10"}); err != nil {
		return nil, err
	}
	return run(besieged{a, l, trunk})
}

// callBack returns how long a marked callback takes from INVITE to 200 OK.
func (s besieged) callBack(ctx context.Context) (time.Duration, error) {
	began := time.Now()
	call, err := s.load.dial(ctx, s.trunk, sip.Invite{To: firstLineNumber, From: &sip.Identity{Number: "119"}})
	took := time.Since(began)
	if err == nil {
		call.HangUp()
	}
	return took, err
}

// junkFlood times callbacks while a stranger's socket sends junk.
func junkFlood(ctx context.Context, b *bench) ([]row, error) {
	return besiege(ctx, b, func(s besieged) ([]row, error) {
		idle, err := s.cpu()
		if err != nil {
			return nil, err
		}
		span := b.span(8 * time.Second)
		flooding, stop := context.WithTimeout(ctx, span)
		defer stop()
		var rate float64
		flooded := make(chan error, 1)
		go func() {
			var err error
			rate, err = s.flood(flooding)
			flooded <- err
		}()
		var times []time.Duration
		for pause(flooding, 50*time.Millisecond) == nil {
			took, err := s.callBack(ctx)
			if err != nil {
				return nil, err
			}
			times = append(times, took)
		}
		busy, cpuErr := s.cpu()
		log, err := os.ReadFile(s.logFile)
		if err := errors.Join(err, cpuErr, <-flooded, ctx.Err()); err != nil {
			return nil, err
		}
		if len(times) == 0 {
			return nil, errors.New("the flood was over before the first callback")
		}
		slices.Sort(times)
		slowest, warnings := times[len(times)-1], bytes.Count(log, []byte("source="))
		return []row{{
			work:   "callback to 200 OK, under 5,000 junk SIP messages a second",
			ours:   fmt.Sprintf("%.1f ms, the slowest of %d; median %.1f ms", slowest.Seconds()*1000, len(times), times[len(times)/2].Seconds()*1000),
			figure: fmt.Sprintf("%.0f sent a second; %.0f%% of a core; %d log lines about them", rate, 100*(busy-idle).Seconds()/span.Seconds(), warnings),
			target: fmt.Sprint("100 ms; ", maxFloodWarnings, " lines"),
			met:    slowest <= maxFloodedAnswer && warnings <= maxFloodWarnings && rate >= 0.99*junkPerSecond,
		}}, nil
	})
}

// flood sends junk until ctx ends, and returns how many messages a second it managed.
func (s besieged) flood(ctx context.Context) (float64, error) {
	socket, err := net.Dial("udp", s.sip.String())
	if err != nil {
		return 0, err
	}
	defer socket.Close()
	began, sent := time.Now(), 0
	for over := false; !over; {
		over = pause(ctx, time.Millisecond) != nil
		for due := int(time.Since(began).Seconds() * junkPerSecond); sent < due; sent++ {
			if _, err := socket.Write(junk.SIP(sent, firstLineNumber)); err != nil {
				return 0, err
			}
		}
	}
	return float64(sent) / time.Since(began).Seconds(), nil
}
