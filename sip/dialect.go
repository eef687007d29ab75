package sip

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

const (
	srtpOptional = "optional"
	srtpRequired = "required"
)

// Dialect is what a line or a phone offers and accepts. The zero value suits most peers.
type Dialect struct {
	// Codecs holds "PCMU", "PCMA" or both, best first. If it is empty, both
	// are offered and the far end's order decides.
	Codecs []string
	// NoEvents keeps telephone-event out of offers and answers.
	NoEvents bool
	// SRTP is "" for plain RTP, "optional" to encrypt when the far end can,
	// or "required" to refuse plain RTP.
	SRTP string
	// SessionExpires asks for a session timer of at least 90 s. If it is
	// zero, one runs only when the far end wants it.
	SessionExpires time.Duration
}

func (d Dialect) check() error {
	switch {
	case len(d.offered()) < len(d.Codecs):
		return fmt.Errorf("codecs %q may hold only PCMU and PCMA, once each", d.Codecs)
	case d.SRTP != "" && !d.encrypts():
		return fmt.Errorf("SRTP is %q, not optional or required", d.SRTP)
	case d.SessionExpires != 0 && (d.SessionExpires < minSessionInterval || d.SessionExpires > maxSessionInterval):
		return fmt.Errorf("the session timer must be from %v to %v", minSessionInterval, maxSessionInterval)
	}
	return nil
}

func (d Dialect) encrypts() bool { return d.SRTP == srtpOptional || d.SRTP == srtpRequired }

// offered returns the codecs of a first offer.
func (d Dialect) offered() []codec { return d.choose([]codec{{pcmu, 0}, {pcma, 8}}) }

// choose returns those of the codecs that are allowed, best first.
func (d Dialect) choose(codecs []codec) []codec {
	if len(d.Codecs) == 0 {
		return codecs
	}
	rank := func(c codec) int {
		return slices.IndexFunc(d.Codecs, func(name string) bool { return strings.EqualFold(name, c.name) })
	}
	codecs = slices.DeleteFunc(slices.Clone(codecs), func(c codec) bool { return rank(c) < 0 })
	slices.SortStableFunc(codecs, func(a, b codec) int { return rank(a) - rank(b) })
	return codecs
}

// narrow removes from the far end's description all that the dialect rules out.
func (d Dialect) narrow(theirs *description) error {
	switch {
	case theirs.secure() && !d.encrypts():
		return fmt.Errorf("the audio uses %s, and SRTP is turned off here", theirs.profile)
	case theirs.secure() && len(theirs.keys) == 0:
		return fmt.Errorf("the audio uses %s with no usable key: want %s, without MKI", theirs.profile, strings.Join(suites[:], " or "))
	case d.SRTP == srtpRequired && len(theirs.keys) == 0:
		return errors.New("the audio is plain RTP, and SRTP is required here")
	}
	if theirs.codecs = d.choose(theirs.codecs); len(theirs.codecs) == 0 {
		return fmt.Errorf("the audio lacks %s, the only codec allowed here", strings.Join(d.Codecs, " or "))
	}
	if d.NoEvents {
		theirs.eventType = 0
	}
	if !d.encrypts() {
		theirs.keys = nil
	}
	return nil
}
