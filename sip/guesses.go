package sip

import (
	"net/netip"
	"time"
)

// The wrong passwords that are checked in one period.
const (
	guessPeriod        = time.Minute
	maxGuessesAtUser   = 10  // from one host
	maxGuessesFromHost = 100 // at all users
	maxGuessers        = 100_000
)

// guesser is whoever a wrong password is counted against. A phone's known
// address and port is counted apart from the rest of its host, so that someone
// guessing from behind the same NAT cannot lock it out.
type guesser struct {
	host netip.Prefix
	port uint16 // set only for a phone's known source
	user string // empty in a host's total
}

func guesserAt(source peer, user string, known bool) guesser {
	ip := source.addr.Addr()
	if known {
		return guesser{netip.PrefixFrom(ip, ip.BitLen()), source.addr.Port(), user}
	}
	const siteBits = 64 // one IPv6 host can use every address of its network
	return guesser{host: netip.PrefixFrom(ip, min(ip.BitLen(), siteBits)).Masked(), user: clip(user)}
}

// guessCounter slows down the guessing of passwords. The zero value is ready.
type guessCounter struct {
	since  time.Time
	counts map[guesser]int
}

// wait returns how long g must wait to have a password checked.
func (c *guessCounter) wait(g guesser) time.Duration {
	if time.Since(c.since) >= guessPeriod {
		c.counts = nil
	}
	crowded := c.counts[guesser{host: g.host}] >= maxGuessesFromHost || len(c.counts) >= maxGuessers
	if c.counts[g] >= maxGuessesAtUser || g.port == 0 && crowded {
		return max(guessPeriod-time.Since(c.since), time.Second)
	}
	return 0
}

func (c *guessCounter) add(g guesser) {
	if c.counts == nil {
		c.since, c.counts = time.Now(), make(map[guesser]int)
	}
	c.counts[g]++
	if g.port == 0 {
		c.counts[guesser{host: g.host}]++
	}
}
