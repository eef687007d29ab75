package sip

import (
	"crypto/rand"
	"fmt"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	userAgent = "ata"

	// maxText bounds, in bytes, a name, number or reason.
	maxText = 128
)

// newToken returns an unguessable tag, branch or Call-ID.
func newToken() string { return strings.ToLower(rand.Text()[:20]) }

type headed interface {
	GetHeaders(name string) []sipgo.Header
}

// headerList returns the comma-separated items of every header with one of
// the names. Pass the compact name too, if there is one: sipgo knows few.
func headerList(msg headed, names ...string) []string {
	var items []string
	for _, name := range names {
		for _, h := range msg.GetHeaders(name) {
			items = append(items, splitList(h.Value())...)
		}
	}
	return items
}

// hasToken reports whether a header's list holds a token, in any case.
func hasToken(msg headed, token string, names ...string) bool {
	return slices.ContainsFunc(headerList(msg, names...), func(item string) bool { return strings.EqualFold(item, token) })
}

// supports reports whether a message's sender has an extension.
func supports(msg headed, option string) bool {
	return hasToken(msg, option, "Supported", "k", "Require")
}

// numberHeader reads a header such as "300;refresher=uac". If there is no number, it is zero.
func numberHeader(msg headed, names ...string) (uint32, sipgo.HeaderParams) {
	items := headerList(msg, names...)
	if len(items) == 0 {
		return 0, nil
	}
	value, params := splitParams(items[0])
	n, _ := strconv.ParseUint(value, 10, 32) // one that is too large reads as the largest
	return uint32(n), params
}

// splitParams splits "value;name=x" into the value and its parameters.
func splitParams(s string) (string, sipgo.HeaderParams) {
	parts := strings.Split(s, ";")
	var params sipgo.HeaderParams
	for _, part := range parts[1:] {
		name, value, _ := strings.Cut(part, "=")
		params = append(params, sipgo.HeaderKV{K: name, V: value})
	}
	tidyParams(params)
	return strings.TrimSpace(parts[0]), params
}

// splitList splits at the commas that lie outside quotes and angle brackets.
func splitList(s string) []string {
	var items []string
	add := func(item string) {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	start, quoted, bracketed := 0, false, false
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case quoted && c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '<' || c == '>':
			bracketed = c == '<'
		case c == ',' && !bracketed:
			add(s[start:i])
			start = i + 1
		}
	}
	add(s[start:])
	return items
}

// address is the value of a header such as Contact or Record-Route.
type address struct {
	name   string
	uri    sipgo.Uri
	params sipgo.HeaderParams
}

// addresses returns the well-formed addresses of a header, in order.
func addresses(msg headed, name string) []address {
	var list []address
	for _, item := range headerList(msg, name) {
		var addr address
		var err error
		if addr.name, err = sipgo.ParseAddressValue(item, &addr.uri, &addr.params); err == nil {
			tidyParams(addr.params)
			tidyParams(addr.uri.UriParams)
			list = append(list, addr)
		}
	}
	return list
}

// tidyParams makes "; TAG = 1" read as ";tag=1".
func tidyParams(params sipgo.HeaderParams) {
	for i, p := range params {
		params[i] = sipgo.HeaderKV{K: strings.ToLower(strings.TrimSpace(p.K)), V: strings.TrimSpace(p.V)}
	}
}

func tagOf(params sipgo.HeaderParams) string { return params.GetOr("tag", "") }

// userOf returns the unescaped user or number in a sip, tel or urn URI, without parameters.
func userOf(uri sipgo.Uri) string {
	user := uri.User
	if user == "" {
		user = uri.Raw()
	}
	user, _, _ = strings.Cut(user, ";")
	if plain, err := url.PathUnescape(user); err == nil {
		user = plain
	}
	return printable(user)
}

// withUser returns the URI of a user at a host.
func withUser(host sipgo.Uri, user string) sipgo.Uri {
	var escaped strings.Builder
	for _, c := range []byte(user) {
		if 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || strings.IndexByte("-_.!~*'()+", c) >= 0 {
			escaped.WriteByte(c)
		} else {
			fmt.Fprintf(&escaped, "%%%02X", c)
		}
	}
	host.User = escaped.String()
	return host
}

// printable drops control characters, line breaks above all.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return -1
		}
		return r
	}, s)
}

func clip(s string) string {
	if len(s) <= maxText {
		return s
	}
	return strings.ToValidUTF8(s[:maxText], "")
}

// escapeQuoted makes text safe between double quotes. sipgo escapes nothing.
func escapeQuoted(s string) string {
	return strings.ReplaceAll(strings.ReplaceAll(printable(s), `\`, `\\`), `"`, `\"`)
}

func unescapeQuoted(s string) string {
	var plain strings.Builder
	for i := 0; i < len(s); i++ {
		if s[i] == '\\' && i+1 < len(s) {
			i++
		}
		plain.WriteByte(s[i])
	}
	return plain.String()
}

func hostPrefix(ip netip.Addr) string { return netip.PrefixFrom(ip, ip.BitLen()).String() }

// contact returns the Contact at which a peer reaches one of our users.
func (a *Agent) contact(user string, to peer) *sipgo.ContactHeader {
	local := a.advertised(to)
	host := sipgo.Uri{Scheme: "sip", Host: local.Addr().String(), Port: int(local.Port())}
	if to.reliable() {
		host.UriParams = sipgo.HeaderParams{{K: "transport", V: strings.ToLower(to.transport)}}
	}
	return &sipgo.ContactHeader{Address: withUser(host, user)}
}
