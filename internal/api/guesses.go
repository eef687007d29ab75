package api

import (
	"crypto/sha256"
	"net/http"
	"net/netip"
	"slices"
	"sync"
	"time"
)

const (
	maxGuesses  = 10 // from one source in a guessPeriod
	guessPeriod = time.Minute
	maxGuessers = 4096 // any more share one allowance
)

// guesses counts each source's wrong tokens. A repeated one counts once: that
// is a client with an old token, and it learns nothing.
type guesses struct {
	mu    sync.Mutex
	until time.Time
	tried map[netip.Prefix][][sha256.Size]byte
}

// sourceOf returns the request's address, or for IPv6 its network.
func sourceOf(r *http.Request) netip.Prefix {
	remote, _ := netip.ParseAddrPort(r.RemoteAddr) // the server wrote it
	addr := remote.Addr().Unmap()
	source, _ := addr.Prefix(min(addr.BitLen(), 64))
	return source
}

// wait returns how long a source is held back.
func (g *guesses) wait(from netip.Prefix, now time.Time) time.Duration {
	g.mu.Lock()
	defer g.mu.Unlock()
	if len(g.tried[g.account(from, now)]) < maxGuesses {
		return 0
	}
	return g.until.Sub(now)
}

// add counts a wrong token, and reports whether it was the source's last chance.
func (g *guesses) add(from netip.Prefix, token string, now time.Time) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	from, digest := g.account(from, now), sha256.Sum256([]byte(token))
	if slices.Contains(g.tried[from], digest) {
		return false
	}
	if len(g.tried) == 0 {
		g.tried, g.until = map[netip.Prefix][][sha256.Size]byte{}, now.Add(guessPeriod)
	}
	g.tried[from] = append(g.tried[from], digest)
	return len(g.tried[from]) == maxGuesses
}

// account forgets a period that is over, and returns whom a source is counted as.
func (g *guesses) account(from netip.Prefix, now time.Time) netip.Prefix {
	if !now.Before(g.until) {
		g.tried = nil
	}
	if g.tried[from] == nil && len(g.tried) >= maxGuessers {
		return netip.Prefix{}
	}
	return from
}
