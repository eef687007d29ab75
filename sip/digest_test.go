package sip

import (
	"strings"
	"testing"

	sipgo "github.com/emiago/sipgo/sip"
)

// The worked examples of RFC 2617, 3.5, and RFC 7616, 3.9.1.
func TestDigestMatchesTheRFCs(t *testing.T) {
	const common = `Digest username="Mufasa", uri="/dir/index.html", qop=auth, nc=00000001, `
	const newer = `realm="http-auth@example.org", nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v", cnonce="f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ"`
	for _, tc := range []struct{ header, password, want string }{
		{`realm="testrealm@host.com", nonce="dcd98b7102dd2f0e8b11d0f600bfb0c093", cnonce="0a4f113b"`, "Circle Of Life", "6629fae49393a05397450978507c4ef1"},
		{newer + ", algorithm=MD5", "Circle of Life", "8ca523f5e9506fed4657c9700eebdbec"},
		{newer + ", algorithm=SHA-256", "Circle of Life", "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"},
	} {
		params, _ := parseDigest(common + tc.header)
		if got := params.response(tc.password, "GET", nil); got != tc.want {
			t.Errorf("%s: got %s, want %s", tc.header, got, tc.want)
		}
	}
}

// authorization returns the answer to some challenges, or "" if there is none.
func authorization(challenges ...string) string {
	res := sipgo.NewResponse(401, "")
	for _, c := range challenges {
		res.AppendHeader(sipgo.NewHeader("WWW-Authenticate", c))
	}
	auth := authoriser{creds: credentials{"user", "secret"}}
	if !auth.accept(res) {
		return ""
	}
	req := sipgo.NewRequest(sipgo.INVITE, sipgo.Uri{User: "1", Host: "pbx", UriParams: sipgo.HeaderParams{{K: "user", V: "phone"}}})
	auth.sign(req)
	return req.GetHeader("Authorization").Value()
}

func TestUntidyChallenges(t *testing.T) {
	wire{text: authorization(
		`Digest realm="x", nonce="aka", algorithm=AKAv1-MD5`,
		`digest Realm=a.b,Nonce="n,1", qop="auth-int, auth", opaque="", domain="domain"`,
	)}.has(t, `realm="a.b"`, `nonce="n,1"`, "qop=auth,", `opaque=""`, `uri="sip:1@pbx;user=phone"`)
}

func FuzzChallenge(f *testing.F) {
	f.Add(`Digest realm="a\"b", nonce="n", qop="auth-int", algorithm=MD5-sess, opaque=x`)
	f.Fuzz(func(t *testing.T, challenge string) {
		if answer := authorization(challenge); strings.ContainsAny(answer, "\r\n") {
			t.Errorf("the answer breaks its line: %q", answer)
		}
	})
}
