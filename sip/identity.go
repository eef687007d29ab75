package sip

import (
	"cmp"
	"slices"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

// Identity is who a call is from.
type Identity struct {
	// Number is as the network gave it, less visual separators. It may begin
	// with "+", and from a SIP phone it may be a user name.
	Number string
	Name   string
	// Absent is why there is no number: "private", "unavailable", "payphone"
	// or "conflict". When it is set, Number and Name are neither sent nor reported.
	Absent string
}

const (
	absentPrivate     = "private"
	absentUnavailable = "unavailable"
)

// absentNames are the display names by which Japanese networks give each reason.
var absentNames = map[string]string{
	absentPrivate:     "Anonymous",
	absentUnavailable: "Unavailable",
	"payphone":        "Coin line/payphone",
	"conflict":        "Interaction with other service",
}

// callerOf reads the caller of an INVITE. The network's assertion wins over
// From, but any sign that the number is withheld wins over both.
func callerOf(req *sipgo.Request) Identity {
	claims := append(addresses(req, "P-Asserted-Identity"), address{name: req.From().DisplayName, uri: req.From().Address})
	var id Identity
	var reason string
	for _, claim := range claims {
		name := strings.TrimSpace(printable(unescapeQuoted(claim.name)))
		user := userOf(claim.uri)
		reason = cmp.Or(reason, reasonNamed(name))
		id.Name = cmp.Or(id.Name, clip(name))
		if !isPlaceholder(user) {
			id.Number = cmp.Or(id.Number, clip(plainNumber(user)))
		}
	}
	switch from := req.From().Address; {
	case wantsPrivacy(req) || isAnonymous(from):
		return Identity{Absent: cmp.Or(reason, absentPrivate)}
	case id.Number == "":
		return Identity{Absent: cmp.Or(reason, absentUnavailable)}
	case reason == absentPrivate:
		return Identity{Absent: reason}
	}
	return id
}

// assertedOf reads the number of an INVITE's caller, withheld or not.
func assertedOf(req *sipgo.Request) string {
	assertions := usersOf(addresses(req, "P-Asserted-Identity"))
	if i := slices.IndexFunc(assertions, isTelephoneNumber); i >= 0 {
		return assertions[i] // the other of a pair may be a user name
	}
	// Unless the network has screened it, Remote-Party-ID is the caller's own word.
	screened := slices.DeleteFunc(addresses(req, "Remote-Party-ID"), func(party address) bool {
		return !strings.EqualFold(party.params.GetOr("screen", "no"), "yes") ||
			!strings.EqualFold(party.params.GetOr("party", "calling"), "calling")
	})
	return cmp.Or(slices.Concat(assertions, usersOf([]address{{uri: req.From().Address}}), usersOf(screened))...)
}

// usersOf returns the number or user name in each address that gives one.
func usersOf(list []address) (users []string) {
	for _, addr := range list {
		if user := userOf(addr.uri); !isPlaceholder(user) && !isAnonymous(addr.uri) {
			users = append(users, clip(plainNumber(user)))
		}
	}
	return users
}

func reasonNamed(name string) string {
	for reason, known := range absentNames {
		if strings.EqualFold(name, known) {
			return reason
		}
	}
	return ""
}

func isAnonymous(uri sipgo.Uri) bool {
	return strings.EqualFold(uri.Host, "anonymous.invalid") ||
		slices.Contains([]string{"anonymous", "restricted", "private"}, strings.ToLower(userOf(uri)))
}

func isPlaceholder(user string) bool {
	return slices.Contains([]string{"", "anonymous", "unavailable", "unknown"}, strings.ToLower(user))
}

func wantsPrivacy(req *sipgo.Request) bool {
	for _, item := range headerList(req, "Privacy") {
		for value := range strings.SplitSeq(strings.ToLower(item), ";") {
			if slices.Contains([]string{"id", "user", "header"}, strings.TrimSpace(value)) {
				return true
			}
		}
	}
	return slices.ContainsFunc(addresses(req, "Remote-Party-ID"), func(party address) bool {
		return !strings.EqualFold(party.params.GetOr("privacy", "off"), "off")
	})
}

const visualSeparators = "-.() "

func isTelephoneNumber(user string) bool {
	return user != "" && strings.Trim(user, "+*#0123456789"+visualSeparators) == ""
}

// plainNumber removes the visual separators from a telephone number, and
// leaves any other user name alone.
func plainNumber(user string) string {
	if !isTelephoneNumber(user) {
		return user
	}
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(visualSeparators, r) {
			return -1
		}
		return r
	}, user)
}

// present returns the From address, and any further headers, that show id as
// a caller in a domain.
func (id Identity) present(domain sipgo.Uri) (address, []sipgo.Header) {
	if id.Absent == "" && id.Number != "" {
		return address{name: escapeQuoted(clip(id.Name)), uri: withUser(domain, id.Number)}, nil
	}
	from := address{
		name: cmp.Or(absentNames[id.Absent], absentNames[absentUnavailable]),
		uri:  sipgo.Uri{Scheme: "sip", User: "anonymous", Host: "anonymous.invalid"},
	}
	return from, []sipgo.Header{sipgo.NewHeader("Privacy", "id")}
}
