package policy

import (
	"slices"
	"strings"

	"github.com/ata/ata/internal/dialling"
)

// Numbering says which numbers call for help.
type Numbering struct {
	// Region, such as "jp", says which forms of a number are one number.
	// Without it, numbers are compared digit by digit.
	Region    string
	Emergency []string
	// Prefix is a PBX's outside-line digits: added to an emergency number when
	// sending it, and optional when dialling.
	Prefix string
	// ReportTo lists the report's numbers, which a dedicated phone may dial too.
	ReportTo []string
	// Withhold and Present are the codes that hide or show the caller's number
	// for one call. An emergency number after one is still an emergency number.
	Withhold, Present string
	// Services lists the codes that the adapter answers itself.
	Services []string
	// Features are more such codes, which a dedicated phone cannot dial.
	Features []string
}

// wellKnown are emergency numbers somewhere. A rehearsal keeps clear of them
// whatever the line lists, since a list may have been shortened for testing.
var wellKnown = []string{"110", "118", "119", "112", "911", "999", "000", "106"}

// sosURN names the emergency services whatever their numbers (RFC 5031).
const sosURN = "urn:service:sos"

func (n Numbering) conventions() dialling.Conventions { return dialling.Of(n.Region) }

// spellings yields every run of keys that calls an emergency number, with that number.
func (n Numbering) spellings(yield func(keys, number string) bool) {
	leads := [...]string{
		"", n.Prefix, n.Withhold, n.Present,
		n.Prefix + n.Withhold, n.Prefix + n.Present,
		n.Withhold + n.Prefix, n.Present + n.Prefix,
	}
	conventions := n.conventions()
	for i, lead := range leads {
		if slices.Contains(leads[:i], lead) {
			continue
		}
		for _, number := range n.Emergency {
			for _, habit := range conventions.Habits(number) {
				if !yield(lead+habit+number, number) {
					return
				}
			}
		}
	}
}

// EmergencyNumber returns the emergency number that was dialled, if one was:
// after any code or prefix, in any form, or as a service URN.
func (n Numbering) EmergencyNumber(dialled string) (number string, ok bool) {
	if service, ok := cutURN(dialled); ok && len(n.Emergency) > 0 {
		number := n.conventions().Service(service)
		if !slices.Contains(n.Emergency, number) {
			number = n.Emergency[0]
		}
		return number, true
	}
	dialled = dialling.Plain(strings.TrimRight(dialled, "#"))
	for keys, number := range n.spellings {
		if keys == dialled {
			return number, true
		}
	}
	conventions := n.conventions()
	for _, number := range n.Emergency {
		if conventions.Same(dialled, number) || conventions.Same(strings.TrimPrefix(dialled, n.Prefix), number) {
			return number, true
		}
	}
	return "", false
}

// cutURN returns the sub-service of an emergency URN, which may be empty.
func cutURN(dialled string) (service string, ok bool) {
	rest, ok := strings.CutPrefix(strings.ToLower(dialled), sosURN)
	return strings.TrimPrefix(rest, "."), ok && (rest == "" || rest[0] == '.')
}

func (n Numbering) isEmergency(dialled string) bool {
	_, ok := n.EmergencyNumber(dialled)
	return ok
}

// mayBecomeEmergency reports whether keys are an emergency number or the start of one.
func (n Numbering) mayBecomeEmergency(keys string) bool {
	for spelling := range n.spellings {
		if strings.HasPrefix(spelling, keys) {
			return true
		}
	}
	return false
}

// beginsCallAbroad reports whether keys could be the start of the outside
// prefix followed by the international one, as 000 is of 0 0011 in Australia.
func (n Numbering) beginsCallAbroad(keys string) bool {
	return strings.HasPrefix(n.Prefix+n.conventions().International, keys)
}

// mayBecomeReport reports whether more digits could spell a report's number.
func (n Numbering) mayBecomeReport(digits string) bool {
	return slices.ContainsFunc(n.ReportTo, func(to string) bool {
		to = n.conventions().Canonical(to)
		return len(to) > len(digits) && strings.HasPrefix(to, digits)
	})
}

// outgoing returns a number as it is sent to the network.
func (n Numbering) outgoing(digits string) string {
	if number, ok := n.EmergencyNumber(digits); ok {
		return n.Prefix + number
	}
	return digits
}

// MayReachEmergency reports whether calling a number might reach an emergency
// centre. It errs on the side of yes: it also tries other countries' numbers,
// the usual outside-line digits and country codes.
func (n Numbering) MayReachEmergency(digits string) bool {
	n.Emergency = slices.Concat(n.Emergency, wellKnown)
	leads := []string{"", "0", "9", "+", "+81", "+810", "+1", "+44", "+49", "+61"}
	if c := n.conventions(); c.CountryCode != "" {
		leads = append(leads, n.Prefix, c.CountryCode, n.Prefix+c.CountryCode)
	}
	return slices.ContainsFunc(leads, func(lead string) bool {
		return n.isEmergency(strings.TrimPrefix(dialling.Plain(digits), lead))
	})
}

// cutPrivacyCode takes a code that hides or shows the caller's number off the front.
func (n Numbering) cutPrivacyCode(digits string) (code, rest string) {
	for _, code := range []string{n.Withhold, n.Present} {
		if rest, ok := strings.CutPrefix(digits, code); ok && code != "" {
			return code, rest
		}
	}
	return "", digits
}

// Same reports whether two numbers that the line may call reach the same party.
func (n Numbering) Same(a, b string) bool {
	return n.conventions().Same(n.outgoing(a), n.outgoing(b))
}

// lists reports whether a number that the line may call is one of some others.
func (n Numbering) lists(numbers []string, number string) bool {
	return slices.ContainsFunc(numbers, func(other string) bool { return n.Same(other, number) })
}

// isCaller reports whether a call comes from a known number. A PBX may show an
// outside number with its outside-line digits or without.
func (n Numbering) isCaller(from, known string) bool {
	if number, ok := n.EmergencyNumber(known); ok {
		known = number
	}
	c := n.conventions()
	return c.IsCaller(from, known) || c.IsCaller(n.withoutPrefix(from), known) || c.IsCaller(from, n.withoutPrefix(known))
}

// withoutPrefix takes the outside-line digits off a number. The 9 of 911 is not one of those.
func (n Numbering) withoutPrefix(number string) string {
	if slices.Contains(n.Emergency, number) {
		return number
	}
	return strings.TrimPrefix(number, n.Prefix)
}

// among reports whether a caller is one of some numbers.
func (n Numbering) among(numbers []string, from string) bool {
	return slices.ContainsFunc(numbers, func(known string) bool { return n.isCaller(from, known) })
}
