package simulation

import (
	"context"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/virtual"
)

// box is the machine that runs the adapter.
type box struct {
	*adapter.Adapter
	config *config.Config
	host   *virtual.Host
	disk   virtual.Disk
	off    *atomic.Bool
}

func (w *world) boot() {
	b := &w.box
	b.host, b.off = w.network.NewHost(), new(atomic.Bool)
	log := slog.New(journal{world: w, off: b.off})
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
	b.off.Store(true)
	b.host.Cut()
	b.disk.Cut()
	for _, p := range w.analog {
		p.wire = nil
	}
	_ = b.Close(virtual.Expired()) // nobody can answer its goodbyes
	b.Adapter = nil
}

type alarm struct {
	at           time.Time
	number, text string
}

// journal puts the adapter's log in the transcript. It is also how its owner
// learns of alarms, and the story of a recovered panic.
type journal struct {
	world *world
	off   *atomic.Bool
	attrs []slog.Attr
}

func (j journal) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelInfo }
func (j journal) WithGroup(string) slog.Handler                    { return j }

func (j journal) WithAttrs(attrs []slog.Attr) slog.Handler {
	j.attrs = slices.Concat(j.attrs, attrs)
	return j
}

func (j journal) Handle(_ context.Context, r slog.Record) error {
	w, text, raised := j.world, r.Message, alarm{at: r.Time}
	r.AddAttrs(j.attrs...)
	r.Attrs(func(a slog.Attr) bool {
		text += " " + a.String()
		switch a.Key {
		case "panic":
			w.Post(func() { w.fail("panic", "%v", a.Value) })
		case "number":
			raised.number = a.Value.String()
		case "detail":
			raised.text = a.Value.String()
		}
		return true
	})
	if j.off.Load() {
		return nil
	}
	w.note("    ata: %s", text)
	if exchange.EventKind(r.Message) == exchange.Alarm {
		w.Post(func() { w.alarms = append(w.alarms, raised) })
	} else if f, ok := loggedFeatures[r.Message]; ok {
		w.Post(func() { w.tally[f]++ })
	}
	return nil
}
