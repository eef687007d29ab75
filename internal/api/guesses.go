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

	// unguessable is the length from which a right secret passes even from an
	// address that has been guessing, so that nobody can lock its owner out.
	unguessable = 20
	maxProven   = 65_536
)

// attempt is what a request offered in order to show that it knows a secret.
type attempt struct {
	offered, secret string
	right           bool
}

// proof says that a source has given a short secret rightly. A telephone that
// has done so is not locked out by a neighbour's guesses.
type proof struct {
	source netip.Prefix
	secret [sha256.Size]byte
}

// guesses counts each source's wrong tokens. A repeated one counts once: that
// is a client with an old token, and it learns nothing.
type guesses struct {
	mu     sync.Mutex
	until  time.Time
	tried  map[netip.Prefix][][sha256.Size]byte
	proven map[proof]bool
}

// sourceOf returns the request's address, or for IPv6 its network.
func sourceOf(r *http.Request) netip.Prefix {
	remote, _ := netip.ParseAddrPort(r.RemoteAddr) // the server wrote it
	addr := remote.Addr().Unmap()
	source, _ := addr.Prefix(min(addr.BitLen(), 64))
	return source
}

// judge counts an attempt. It returns how long the source must wait, which it
// must even for a right guess, and whether this was its last chance.
func (g *guesses) judge(from netip.Prefix, a attempt, now time.Time) (wait time.Duration, lastChance bool) {
	if a.right && len(a.secret) >= unguessable {
		return 0, false
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	known := proof{from, sha256.Sum256([]byte(a.secret))}
	switch wait := g.wait(from, now); {
	case a.right && g.proven[known]:
		return 0, false
	case wait > 0:
		return wait, false
	case !a.right:
		return 0, g.add(from, a.offered, now)
	}
	if g.proven == nil || len(g.proven) >= maxProven {
		g.proven = map[proof]bool{}
	}
	g.proven[known] = true
	return 0, false
}

// wait returns how long a source is held back.
func (g *guesses) wait(from netip.Prefix, now time.Time) time.Duration {
	if len(g.tried[g.account(from, now)]) < maxGuesses {
		return 0
	}
	return g.until.Sub(now)
}

// add counts a wrong token, and reports whether it was the source's last chance.
func (g *guesses) add(from netip.Prefix, token string, now time.Time) bool {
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
