package sip

import (
	"cmp"
	"crypto/md5"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"fmt"
	"hash"
	"slices"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

// maxChallenges bounds the challenges answered for one request.
const maxChallenges = 4

var digestHashes = map[string]func() hash.Hash{
	"":            md5.New,
	"MD5":         md5.New,
	"SHA-256":     sha256.New,
	"SHA-512-256": sha512.New512_256,
}

type credentials struct{ username, password string }

// digestParams are the parameters of a Digest challenge or response, by lower-case name.
type digestParams map[string]string

func parseDigest(value string) (digestParams, bool) {
	const scheme = "Digest"
	value = strings.TrimSpace(value)
	if len(value) < len(scheme) || !strings.EqualFold(value[:len(scheme)], scheme) {
		return nil, false
	}
	params := digestParams{}
	for _, item := range splitList(value[len(scheme):]) {
		name, text, _ := strings.Cut(item, "=")
		if text = strings.TrimSpace(text); len(text) >= 2 && text[0] == '"' && text[len(text)-1] == '"' {
			text = unescapeQuoted(text[1 : len(text)-1])
		}
		params[strings.ToLower(strings.TrimSpace(name))] = text
	}
	return params, params["nonce"] != ""
}

// algorithm returns the hash, or nil if it is unknown, and whether it is a session variant.
func (p digestParams) algorithm() (newHash func() hash.Hash, session bool) {
	name, session := strings.CutSuffix(strings.ToUpper(p["algorithm"]), "-SESS")
	return digestHashes[name], session
}

// response computes the digest of RFC 7616 from the parameters of an
// Authorization header, whose algorithm must be a known one.
func (p digestParams) response(password, method string, body []byte) string {
	newHash, session := p.algorithm()
	sum := func(parts ...string) string {
		h := newHash()
		h.Write([]byte(strings.Join(parts, ":")))
		return hex.EncodeToString(h.Sum(nil))
	}
	secret := sum(p["username"], p["realm"], password)
	if session {
		secret = sum(secret, p["nonce"], p["cnonce"])
	}
	request := sum(method, p["uri"])
	if p["qop"] == "auth-int" {
		request = sum(method, p["uri"], sum(string(body)))
	}
	if p["qop"] == "" {
		return sum(secret, p["nonce"], request)
	}
	return sum(secret, p["nonce"], p["nc"], p["cnonce"], p["qop"], request)
}

// challenge is one realm's demand for credentials.
type challenge struct {
	header string // the one that answers it
	params digestParams
	uses   int
}

func (c *challenge) answer(creds credentials, req *sipgo.Request) sipgo.Header {
	c.uses++
	p := digestParams{
		"username": creds.username, "realm": c.params["realm"], "nonce": c.params["nonce"],
		"uri": req.Recipient.String(), "algorithm": c.params["algorithm"],
		"qop": chooseQOP(c.params["qop"]), "nc": fmt.Sprintf("%08x", c.uses), "cnonce": newToken(),
	}
	p["response"] = p.response(creds.password, string(req.Method), req.Body())
	var fields []string
	quote := func(name, value string) { fields = append(fields, name+`="`+escapeQuoted(value)+`"`) }
	for _, name := range []string{"username", "realm", "nonce", "uri", "response"} {
		quote(name, p[name])
	}
	fields = append(fields, "algorithm="+cmp.Or(p["algorithm"], "MD5"))
	if _, session := p.algorithm(); session || p["qop"] != "" {
		quote("cnonce", p["cnonce"])
	}
	if p["qop"] != "" {
		fields = append(fields, "qop="+p["qop"], "nc="+p["nc"])
	}
	if opaque, ok := c.params["opaque"]; ok {
		quote("opaque", opaque)
	}
	return sipgo.NewHeader(c.header, "Digest "+strings.Join(fields, ", "))
}

func chooseQOP(offered string) string {
	options := splitList(strings.ToLower(offered))
	for _, qop := range []string{"auth", "auth-int"} {
		if slices.Contains(options, qop) {
			return qop
		}
	}
	return ""
}

// authoriser answers the challenges to one request, from a proxy and a server alike.
type authoriser struct {
	creds      credentials
	challenges []*challenge
	rounds     int
}

// accept reports whether res is a challenge that is worth answering.
func (a *authoriser) accept(res *sipgo.Response) bool {
	asks, answers := "WWW-Authenticate", "Authorization"
	if res.StatusCode == sipgo.StatusProxyAuthRequired {
		asks, answers = "Proxy-Authenticate", "Proxy-Authorization"
	} else if res.StatusCode != sipgo.StatusUnauthorized {
		return false
	}
	if a.rounds++; a.rounds > maxChallenges || a.creds.password == "" {
		return false
	}
	for _, h := range res.GetHeaders(asks) {
		params, ok := parseDigest(h.Value())
		if newHash, _ := params.algorithm(); ok && newHash != nil {
			return a.adopt(&challenge{header: answers, params: params})
		}
	}
	return false
}

func (a *authoriser) adopt(c *challenge) bool {
	for i, old := range a.challenges {
		if old.header == c.header && old.params["realm"] == c.params["realm"] {
			// Asked again, the password is wrong unless only the nonce was. Some
			// servers omit stale=true, so a new nonce earns one more try.
			a.challenges[i] = c
			return strings.EqualFold(c.params["stale"], "true") || a.rounds <= 2 && c.params["nonce"] != old.params["nonce"]
		}
	}
	a.challenges = append(a.challenges, c)
	return true
}

func (a *authoriser) sign(req *sipgo.Request) {
	for _, c := range a.challenges {
		req.AppendHeader(c.answer(a.creds, req))
	}
}
