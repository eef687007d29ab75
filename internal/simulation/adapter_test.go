package simulation

import (
	"context"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/testutil/virtual"
)

const (
	// These addresses exist only in memory.
	adapterAddr = "127.0.0.1:5060"
	centreAddr  = "127.0.0.2:5060"
	deskAddr    = "127.0.0.3:5060"

	lineNumber      = "0355550100"
	reportNumber    = "110"
	ordinaryNumber  = "0355550142"
	emergencyNumber = "119"
	deskPassword    = "correct horse"
	window          = 45 * time.Second
)

// box is the machine that runs the adapter.
type box struct {
	*adapter.Adapter
	config *config.Config
	host   *virtual.Host
	disk   virtual.Disk
	log    *journal
}

// chooseSettings draws a configuration. A new expires replaces the line's account.
func (w *world) chooseSettings() {
	callback := fmt.Sprintf("window: %v, strategy: %s, connect: %s, ring_others: %s", window,
		pick(w, "direct", "direct", "direct", "fast", "display", "wait"), pick(w, "all", "first"), pick(w, "0s", "30s"))
	line := fmt.Sprintf("channels: %d, expires: %s", pick(w, 1, 2, 3), pick(w, "5m", "6m"))
	then, spare := pick(w, "connect", "hangup"), pick(w, "", "{name: spare},")
	w.note("settings: %s, then: %s, %s %s", callback, then, line, spare)
	var err error
	w.box.config, err = config.Parse(fmt.Appendf(nil, `
sip: {listen: %q}
http: {token: of-no-use-without-http-0123456789}
lines:
  - {name: lobby, number: %q, server: %q, register: false, keepalive: 0s, %s,
     ports: [%s {name: red, role: dedicated}, {name: hall, caller_id: %t}, {name: desk, type: sip, password: %s}],
     emergency: {report: {to: %q, message: message.wav, repeats: 2, then: %s}, callback: {%s}}}`,
		adapterAddr, lineNumber, centreAddr, line, spare, w.hall.callerID, deskPassword, reportNumber, then, callback), w.dir)
	w.must(err)
}

func (w *world) boot() {
	b := &w.box
	b.host, b.log = w.network.NewHost(), &journal{world: w}
	log := slog.New(b.log)
	var err error
	b.Adapter, err = adapter.Simulate(b.config, log, b.host, b.disk.Open(log))
	w.must(err)
}

// powerOff lets nothing more reach the network, the phones or the disk. Closing
// the adapter after that only frees its goroutines.
func (w *world) powerOff() {
	b := &w.box
	if b.Adapter == nil {
		return
	}
	b.log.off.Store(true)
	b.host.Cut()
	b.disk.Cut()
	w.red.wire, w.hall.wire = nil, nil
	_ = b.Close(virtual.Expired()) // nobody can answer its goodbyes
	b.Adapter = nil
}

// journal puts the adapter's log in the transcript, and fails on a recovered panic.
type journal struct {
	world *world
	off   atomic.Bool
}

func (j *journal) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelInfo }
func (j *journal) WithAttrs([]slog.Attr) slog.Handler               { return j }
func (j *journal) WithGroup(string) slog.Handler                    { return j }

func (j *journal) Handle(_ context.Context, r slog.Record) error {
	text := r.Message
	r.Attrs(func(a slog.Attr) bool {
		if text += " " + a.String(); a.Key == "panic" {
			j.world.Post(func() { j.world.fail("panic", "%v", a.Value) })
		}
		return true
	})
	if !j.off.Load() {
		j.world.note("    ata: %s", text)
	}
	return nil
}
