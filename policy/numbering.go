package policy

import (
	"slices"
	"strings"
)

// Numbering says which numbers call for help.
type Numbering struct {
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

// leads lists all that may be dialled before an emergency number.
func (n Numbering) leads() []string {
	return []string{
		"", n.Prefix, n.Withhold, n.Present,
		n.Prefix + n.Withhold, n.Prefix + n.Present,
		n.Withhold + n.Prefix, n.Present + n.Prefix,
	}
}

// emergency returns the emergency number that the digits spell.
func (n Numbering) emergency(digits string) (string, bool) {
	for _, lead := range n.leads() {
		if number, ok := strings.CutPrefix(digits, lead); ok && slices.Contains(n.Emergency, number) {
			return number, true
		}
	}
	return "", false
}

// mayBecomeEmergency reports whether more digits could spell an emergency number.
func (n Numbering) mayBecomeEmergency(digits string) bool {
	for _, lead := range n.leads() {
		for _, number := range n.Emergency {
			if strings.HasPrefix(lead+number, digits) {
				return true
			}
		}
	}
	return false
}

// mayBecomeReport reports whether more digits could spell a report's number.
func (n Numbering) mayBecomeReport(digits string) bool {
	return slices.ContainsFunc(n.ReportTo, func(to string) bool {
		return len(to) > len(digits) && strings.HasPrefix(to, digits)
	})
}

// outgoing returns a number as it is sent to the network.
func (n Numbering) outgoing(digits string) string {
	if number, ok := n.emergency(digits); ok {
		return n.Prefix + number
	}
	return digits
}

// MayReachEmergency reports whether calling a number might reach an emergency
// centre. It errs on the side of yes: it also tries other countries' numbers,
// the usual outside-line digits and country codes.
func (n Numbering) MayReachEmergency(digits string) bool {
	n.Emergency = slices.Concat(n.Emergency, wellKnown)
	for _, lead := range []string{"", "0", "9", "+", "+81", "+810", "+1", "+44", "+49", "+61"} {
		if rest, ok := strings.CutPrefix(digits, lead); ok {
			if _, ok := n.emergency(strings.TrimRight(rest, "#")); ok {
				return true
			}
		}
	}
	return false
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

// among reports whether a caller is one of some numbers. A PBX may show an
// outside number with its outside-line digits or without.
func (n Numbering) among(numbers []string, from string) bool {
	return from != "" && slices.ContainsFunc(numbers, func(known string) bool {
		return known == from || known == n.Prefix+from || n.Prefix+known == from
	})
}
