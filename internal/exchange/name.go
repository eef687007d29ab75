package exchange

import (
	"context"
	"log/slog"
	"sync/atomic"
)

// ID returns what identifies the line, whatever a reload names it.
func (l *Line) ID() string { return l.id }

// Name returns the line's present name. Any goroutine may call it.
func (l *Line) Name() string { return l.label.Load().name }

// Line finds a line by its present name.
func (x *Exchange) Line(name string) (*Line, bool) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	l, ok := x.byName[name]
	return l, ok
}

// LineByID finds a line by its [LineConfig.ID].
func (x *Exchange) LineByID(id string) (*Line, bool) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	l, ok := x.byID[id]
	return l, ok
}

// Resolve finds a line by its present name or by one of its [LineConfig.Aliases].
func (x *Exchange) Resolve(name string) (*Line, bool) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	l, ok := x.byName[name]
	if !ok {
		l, ok = x.byID[x.aliases[name]]
	}
	return l, ok
}

// renameLines changes every name in one step, as two lines may swap theirs.
func (x *Exchange) renameLines(wanted []LineConfig) {
	x.mu.Lock()
	defer x.mu.Unlock()
	clear(x.aliases)
	x.lenders = make([]lender, len(wanted))
	for i, config := range wanted {
		x.lenders[i] = lender{config.ID, config.Login}
		if l := x.byID[config.ID]; l != nil && l.Name() != config.Account.Name {
			l.setName(config.Account.Name)
		}
		for _, alias := range config.Aliases {
			x.aliases[alias] = config.ID
		}
	}
	clear(x.byName)
	for _, l := range x.lines {
		x.byName[l.Name()] = l
	}
}

// label is a line's name, and a log that gives it.
type label struct {
	name string
	log  slog.Handler
}

func (l *Line) setName(name string) {
	l.label.Store(&label{name, l.exchange.options.Log.With("line", name).Handler()})
}

// labelledLog is a [slog.Handler] that follows a line's renames.
type labelledLog struct{ label *atomic.Pointer[label] }

func (h labelledLog) Enabled(ctx context.Context, level slog.Level) bool {
	return h.label.Load().log.Enabled(ctx, level)
}

func (h labelledLog) Handle(ctx context.Context, r slog.Record) error {
	return h.label.Load().log.Handle(ctx, r)
}

func (h labelledLog) WithAttrs(attrs []slog.Attr) slog.Handler {
	return h.label.Load().log.WithAttrs(attrs)
}

func (h labelledLog) WithGroup(name string) slog.Handler { return h.label.Load().log.WithGroup(name) }
