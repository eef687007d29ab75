package policy

import (
	"cmp"
	"slices"
)

// Rank is the one order that decides which call gets a channel or a phone. A
// higher rank has a smaller number, and equal ranks never end each other.
type Rank uint8

// The ranks, highest first.
const (
	// CentreRank is a person's emergency call, or a call from the centre.
	CentreRank Rank = iota + 1
	// EmergencyReportRank is a report to an emergency number.
	EmergencyReportRank
	// UnknownCallerRank is a stranger in a window that has called an emergency
	// number. It may be the centre, so it is protected, but it ends no other call.
	UnknownCallerRank
	// MainReportRank is a main report or a dedicated phone's call to any other
	// number, and that number's callback.
	MainReportRank
	// OtherReportRank is the other destinations and their callbacks, listening
	// in, and any other stranger in the window.
	OtherReportRank
	// RehearsalRank is a rehearsal and its callback.
	RehearsalRank
	// OrdinaryRank is every other call.
	OrdinaryRank
)

// Above reports whether r comes before another rank.
func (r Rank) Above(other Rank) bool { return r < other }

// ForHelp reports whether a call of this rank is part of an emergency or of its rehearsal.
func (r Rank) ForHelp() bool { return r.Above(OrdinaryRank) }

// vital reports whether the centre is known to be at the far end.
func (r Rank) vital() bool { return r.Above(UnknownCallerRank) }

// ReportRank returns the rank of a report's call to a number.
func (n Numbering) ReportRank(number string, secondary bool) Rank {
	switch {
	case n.isEmergency(number):
		return EmergencyReportRank
	case secondary:
		return OtherReportRank
	}
	return MainReportRank
}

// rerank moves a call, and its claim to a channel, to another rank.
func (l *Line) rerank(c *call, rank Rank) {
	if rank != c.rank {
		c.rank, l.unsettled = rank, true
		c.seat.rerank(rank)
	}
}

// comparePressing orders the calls that compete for a phone: by rank, then a
// known caller before a stranger, and one that nobody has taken before the rest.
func comparePressing(a, b *call) int {
	tie := func(c *call) (n int) {
		switch c.kind {
		case SummonsCall:
			n = 4
		case MarkedCallback, MarkedCall:
		default:
			n = 2
		}
		if !c.seeking {
			n++
		}
		return n
	}
	return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(tie(a), tie(b)))
}

// mostPressing returns the first call by rank that matches.
func (l *Line) mostPressing(match func(*call) bool) (best *call) {
	for _, c := range l.calls {
		if (best == nil || comparePressing(c, best) < 0) && match(c) {
			best = c
		}
	}
	return best
}

// byRank returns the calls, most pressing first and then oldest first.
func (l *Line) byRank() []*call {
	calls := slices.Clone(l.calls)
	slices.SortStableFunc(calls, comparePressing)
	return calls
}
