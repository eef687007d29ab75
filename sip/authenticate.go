package sip

import (
	"crypto/subtle"
	"fmt"
	"slices"
	"strconv"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

const phoneRealm = "ata"

// authenticate returns the phone that sent a request in the name of claimed.
// Otherwise it challenges or refuses the request, keeping no state, and returns
// nil. An unknown user gets the very answers that a wrong password gets.
func (a *Agent) authenticate(in *inbound, claimed sipgo.Uri) *Phone {
	user := userOf(claimed)
	proof := proofIn(in)
	if proof != nil && in.IsInvite() && isAnonymous(claimed) {
		user = proof["username"] // a phone that withholds its number may still call for help
	}
	p := a.candidate(user)
	switch {
	case p != nil && p.cfg.Password == "":
		return a.admit(in, p)
	case proof != nil:
		if a.verify(in, proof, user, p) {
			return a.admit(in, p)
		}
		return nil
	case p == nil && in.IsInvite() && !isAnonymous(claimed):
		a.warn(in.peer, "challenged a call from an address that is no line's server", "from_user", clip(user),
			"fix", "if this is your provider or PBX, add "+hostPrefix(in.peer.addr.Addr())+" to the line's trust")
	}
	a.demandPassword(in, false)
	return nil
}

// proofIn returns a request's credentials for our realm, or nil.
func proofIn(in *inbound) digestParams {
	for _, h := range slices.Concat(in.GetHeaders("Authorization"), in.GetHeaders("Proxy-Authorization")) {
		if proof, ok := parseDigest(h.Value()); ok && proof["realm"] == phoneRealm {
			return proof
		}
	}
	return nil
}

// verify checks a proof against a phone, which is nil for an unknown user, and
// answers the request if it fails. The nonce comes first: only a sender that
// really is at its address gets a password checked, or a guess counted.
func (a *Agent) verify(in *inbound, proof digestParams, user string, p *Phone) bool {
	r := a.registrar
	r.offers.answered(in.peer)
	serial, fresh := r.nonces.check(proof["nonce"], in.peer.addr.Addr())
	if !fresh {
		a.demandPassword(in, true)
		return false
	}
	sender := guesserAt(in.peer, user, p != nil && p.knows(in.peer))
	if wait := r.guesses.wait(sender); wait > 0 {
		a.warn(in.peer, "refused a SIP phone after too many wrong passwords", "user", clip(user))
		in.reply(sipgo.StatusServiceUnavailable, sipgo.NewHeader("Retry-After", wholeSeconds(wait)))
		return false
	}
	if fault := proof.fault(in, user, p); fault != "" {
		r.guesses.add(sender)
		a.warn(in.peer, "refused a SIP phone: "+fault, "user", clip(user),
			"fix", "give the phone a SIP port's name as its user and its auth user, and that port's password")
		in.reply(sipgo.StatusForbidden)
		return false
	}
	if !p.nonces.spend(serial, proof.count()) {
		a.demandPassword(in, true)
		return false
	}
	p.proven = in.peer
	return true
}

// fault says, for the log alone, what is wrong with a proof.
func (p digestParams) fault(in *inbound, user string, phone *Phone) string {
	if newHash, _ := p.algorithm(); newHash == nil {
		return "unknown digest algorithm"
	}
	var password string
	if phone != nil {
		password = phone.cfg.Password
	}
	want := p.response(password, string(in.Method), in.Body()) // an unknown user takes as long
	right := subtle.ConstantTimeCompare([]byte(want), []byte(strings.ToLower(p["response"]))) == 1
	switch {
	case phone == nil:
		return "unknown user"
	case p["username"] != user && !strings.HasPrefix(p["username"], user+"@"):
		return "its auth user is not its user"
	case !right:
		return "wrong password"
	}
	return ""
}

// count returns the nonce count. Without qop the digest does not cover it, so
// it is zero and the nonce is good only once.
func (p digestParams) count() uint64 {
	count, err := strconv.ParseUint(p["nc"], 16, 32)
	if err != nil || p["qop"] == "" {
		return 0
	}
	return count
}

func (a *Agent) demandPassword(in *inbound, stale bool) {
	nonce := a.registrar.nonces.issue(in.peer.addr.Addr())
	var headers []sipgo.Header
	for _, algorithm := range a.registrar.offers.next(in) {
		value := fmt.Sprintf(`Digest realm="%s", nonce="%s", algorithm=%s, qop="auth"`, phoneRealm, nonce, algorithm)
		if stale {
			value += ", stale=true"
		}
		headers = append(headers, sipgo.NewHeader("WWW-Authenticate", value))
	}
	in.reply(sipgo.StatusUnauthorized, headers...)
}
