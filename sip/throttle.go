package sip

import (
	"net/netip"
	"sync"
	"time"
)

const (
	warningPeriod     = time.Minute
	warningsPerPeriod = 20
)

// throttle keeps what others send us from flooding the log: each warning
// appears once a period for each source, and only so many appear in all.
type throttle struct {
	mu         sync.Mutex
	since      time.Time
	seen       map[warning]bool
	suppressed int
}

type warning struct {
	source netip.Addr
	text   string
}

// allow reports whether to log w and, if so, how many were held back before it.
func (t *throttle) allow(w warning) (suppressed int, ok bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if now := time.Now(); now.Sub(t.since) >= warningPeriod {
		t.since, t.seen = now, make(map[warning]bool)
	}
	if t.seen[w] || len(t.seen) >= warningsPerPeriod {
		t.suppressed++
		return 0, false
	}
	t.seen[w] = true
	suppressed, t.suppressed = t.suppressed, 0
	return suppressed, true
}

// warn logs something that a peer did. It is safe off the queue.
func (a *Agent) warn(source peer, text string, attrs ...any) {
	suppressed, ok := a.warnings.allow(warning{source.addr.Addr(), text})
	if !ok {
		return
	}
	if suppressed > 0 {
		attrs = append(attrs, "earlier_warnings_suppressed", suppressed)
	}
	a.log.With("source", source.String()).Warn(text, attrs...)
}
