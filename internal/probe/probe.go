// Package probe tries lines against their servers and says what to fix. It
// places no call and changes no registration, so it can run beside the adapter.
package probe

import (
	"context"
	"fmt"
	"log/slog"
	"net/netip"
	"sync"
	"time"

	"github.com/ata/ata/sip"
)

// atOnce keeps a large file from looking like a flood to its server.
const atOnce = 16

// Options says where to probe from, and for how long.
type Options struct {
	// From is the adapter's listening address. The probe takes another port on it.
	From, Public netip.Addr
	// Patience is the time that each line is given.
	Patience time.Duration
}

// Result is the verdict on one line.
type Result struct {
	Line string `json:"line"`
	// OK means that the server, and any backup, each work at some address.
	OK    bool   `json:"ok"`
	Steps []Step `json:"steps"`
}

// Step is one thing that was tried.
type Step struct {
	// Check is "dns", "reach", "tls" or "register", or "start" for a line that was not tried.
	Check  string `json:"check"`
	Backup bool   `json:"backup"`
	OK     bool   `json:"ok"`
	Text   string `json:"text"`
}

// Run returns a result for each line, in order. Lines that ctx leaves no time for fail.
func Run(ctx context.Context, lines []sip.AccountConfig, options Options) ([]Result, error) {
	agent, err := sip.Listen(sip.Options{
		Addr: netip.AddrPortFrom(options.From, 0), PublicAddr: options.Public, Logger: slog.New(slog.DiscardHandler),
	})
	if err != nil {
		return nil, fmt.Errorf("cannot send from %s: check that sip.listen is an address of this machine (%w)", options.From, err)
	}
	defer func() { _ = agent.Close(ctx) }() // nothing is owed to the network

	results := make([]Result, len(lines))
	turns := make(chan struct{}, atOnce)
	var running sync.WaitGroup
	for i, line := range lines {
		turns <- struct{}{}
		running.Go(func() {
			results[i] = try(ctx, agent, line, options.Patience)
			<-turns
		})
	}
	running.Wait()
	return results, nil
}

func try(ctx context.Context, agent *sip.Agent, line sip.AccountConfig, patience time.Duration) Result {
	untried := func(why string) Result { return Result{Line: line.Name, Steps: []Step{{Check: "start", Text: why}}} }
	const stopped = "the check was stopped, or ran out of time, before this line was done"
	if ctx.Err() != nil {
		return untried(stopped)
	}
	own, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	findings, err := agent.Probe(own, line)
	if err != nil {
		return untried(err.Error())
	}
	result := explain(line, findings)
	if !result.OK && ctx.Err() != nil {
		return untried(stopped) // the silence may be our own doing
	}
	return result
}
