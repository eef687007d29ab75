package media

import (
	"net/netip"
	"time"
)

const (
	// probation is how many packets of one stream an unexpected address must send.
	probation = 3
	// maxProbationGap allows for loss and reordering between them.
	maxProbationGap = 8
	// rebindAfter is how long a learnt address must be silent before an equally
	// likely one can replace it, as when a NAT forgets its mapping.
	rebindAfter = 2 * time.Second
)

// trust is how likely an address is to be the far end's.
type trust uint8

const (
	stranger    trust = iota
	possibleNAT       // public, while the signalled address is private
	signallerIP
	signalledIP
	authenticated // by SRTP
	signalled
)

var carrierNAT = netip.MustParsePrefix("100.64.0.0/10")

func isPrivate(ip netip.Addr) bool { return ip.IsPrivate() || carrierNAT.Contains(ip) }

func (c *StreamConfig) trustIn(from netip.AddrPort) trust {
	remote := c.Remote.Addr()
	switch ip := from.Addr(); {
	case from == c.Remote:
		return signalled
	case c.RemoteKey != "":
		return authenticated
	case ip == remote:
		return signalledIP
	case ip == c.Signaller:
		return signallerIP
	case isPrivate(remote) && remote != c.Signaller && !isPrivate(c.Signaller) && ip.IsGlobalUnicast() && !isPrivate(ip):
		return possibleNAT
	}
	return stranger
}

// latch finds where the far end really is (symmetric RTP, RFC 4961). Once the
// signalled address has been heard, no other is considered.
type latch struct {
	address netip.AddrPort
	trust   trust
	heard   time.Time
	// One for each degree of trust, so that a flood cannot crowd out a likelier address.
	candidates [signalled]candidate
}

type candidate struct {
	source   sourceID
	sequence uint16
	packets  int
}

// admit reports whether a packet is the far end's.
func (l *latch) admit(source sourceID, sequence uint16, t trust, now time.Time) bool {
	if t != signalled && source.address != l.address {
		replaces := t > l.trust || t == l.trust && now.Sub(l.heard) > rebindAfter
		if t == stranger || !replaces || !l.candidates[t].passes(source, sequence) {
			return false
		}
		l.candidates[t] = candidate{}
	}
	l.address, l.trust, l.heard = source.address, t, now
	return true
}

func (c *candidate) passes(source sourceID, sequence uint16) bool {
	step := int(int16(sequence - c.sequence))
	if source != c.source || max(step, -step) > maxProbationGap {
		*c = candidate{source: source}
	} else if step == 0 {
		return false
	}
	c.sequence = sequence
	c.packets++
	return c.packets >= probation
}
