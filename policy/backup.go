package policy

import (
	"slices"
	"strings"
)

// Claim is what a line expects on another line that it has called by. The
// centre calls back the number that it saw, but the person is at the borrower's
// phones. A Claim is a snapshot, which any goroutine may read.
type Claim struct {
	config Config
	marks  []Mark
}

// Claim returns what the line now expects on its backup line.
func (l *Line) Claim() Claim {
	return l.claim(func(m Mark) bool { return m.Backup && m.Rank.Above(OtherReportRank) })
}

func (l *Line) claim(counts func(Mark) bool) Claim {
	claim := Claim{config: l.config}
	for _, m := range l.window.Marks {
		if l.window.open() && counts(m) {
			claim.marks = append(claim.marks, m)
		}
	}
	return claim
}

// byBackup returns a call that has come on the backup line as the line itself
// would have had it: that line's PBX may put its own digits before the centre's number.
func (c *Config) byBackup(e Incoming) Incoming {
	if c.Backup == nil {
		return e
	}
	if rest := strings.TrimPrefix(e.From, c.Backup.Prefix); c.Numbering.among(c.Numbering.Emergency, rest) {
		e.From = rest
	}
	return e
}

// interest is how well a call fits what a line expects.
type interest uint8

const (
	noInterest interest = iota
	mayBeOurs           // it may as well be for the line that it came on
	ourCentre           // the centre, and the line has called one
	ourNumber           // the very number that the line has called
)

func (c Claim) interestIn(e Incoming) interest {
	calledCentre := slices.ContainsFunc(c.marks, func(m Mark) bool { return m.Rank.vital() })
	switch fromCentre := c.config.fromCentre(e); {
	case slices.ContainsFunc(c.marks, func(m Mark) bool { return c.config.Numbering.isCaller(e.From, m.Number) }):
		return ourNumber
	case fromCentre && calledCentre:
		return ourCentre
	case fromCentre && len(c.marks) > 0, calledCentre && !c.config.Callback.MarkedOnly:
		return mayBeOurs
	}
	return noInterest
}

// Share decides who is offered a call that has come on a line that others have
// as their backup: this line, some borrowers by their place among the claims,
// or both. If there are several, each gets it as [Incoming.Shared].
func (l *Line) Share(e Incoming, claims []Claim) (own bool, borrowers []int) {
	ours := max(mayBeOurs, l.claim(func(m Mark) bool { return !m.Backup }).interestIn(e))
	best := ours
	for _, claim := range claims {
		best = max(best, claim.interestIn(claim.config.byBackup(e)))
	}
	for i, claim := range claims {
		if claim.interestIn(claim.config.byBackup(e)) == best {
			borrowers = append(borrowers, i)
		}
	}
	return ours == best, borrowers
}
