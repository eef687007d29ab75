package api

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

func (s *server) withToken(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if s.admit(w, r, "the API token") {
			next.ServeHTTP(w, r)
		}
	})
}

// admit looks for the token or, in a request without one, a browser's session.
// It answers a refusal itself, naming what is needed.
func (s *server) admit(w http.ResponseWriter, r *http.Request, needed string) bool {
	if s.fromNode(r) {
		return s.admitNode(w, r)
	}
	if offered := bearer(r); offered != "" {
		return s.try(w, r, offered, s.Credentials().Token, sendBearer(needed))
	}
	found, valid := s.sessionOf(r)
	if found == "" {
		refuse(w, sendBearer(needed))
		return false
	}
	// A session is signed with the token, so a forged one is a guess at it.
	return s.judge(w, r, attempt{string(found), s.sessionKey(), valid}, sendBearer(needed)) && requireOwnOrigin(w, r)
}

// admitToPort takes the port's own password as well.
func (s *server) admitToPort(w http.ResponseWriter, r *http.Request, port string) bool {
	const needed = "the port's password or the API token"
	if offered, password := bearer(r), s.Credentials().PortPasswords[port]; matches(offered, password) && !s.fromNode(r) {
		return s.try(w, r, offered, password, sendBearer(needed))
	}
	return s.admit(w, r, needed)
}

func (s *server) try(w http.ResponseWriter, r *http.Request, offered, secret, ifWrong string) bool {
	return s.judge(w, r, attempt{offered, secret, matches(offered, secret)}, ifWrong)
}

// judge lets a right attempt in, and holds back an address that is guessing.
func (s *server) judge(w http.ResponseWriter, r *http.Request, a attempt, ifWrong string) bool {
	from := sourceOf(r)
	wait, lastChance := s.guesses.judge(from, a, time.Now())
	if lastChance {
		s.guessLog.Do(func() { s.Logger.Warn("holding back an address that sends wrong tokens", "from", from) })
	}
	switch {
	case wait > 0:
		seconds := strconv.Itoa(int(wait/time.Second) + 1)
		w.Header().Set("Retry-After", seconds)
		writeError(w, http.StatusTooManyRequests, "too many wrong tokens from this address: try again in "+seconds+" s")
	case !a.right:
		refuse(w, ifWrong)
	default:
		vouchFor(r)
		return true
	}
	return false
}

func bearer(r *http.Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

// matches compares digests, so that the time taken gives away neither the
// secret nor its length. Nothing matches an empty secret.
func matches(offered, secret string) bool {
	got, want := sha256.Sum256([]byte(offered)), sha256.Sum256([]byte(secret))
	return subtle.ConstantTimeCompare(got[:], want[:]) == 1 && secret != ""
}

func sendBearer(needed string) string {
	return `wrong or missing token: send "Authorization: Bearer" with ` + needed
}

func refuse(w http.ResponseWriter, why string) {
	w.Header().Set("WWW-Authenticate", "Bearer")
	writeError(w, http.StatusUnauthorized, why)
}

// requireOwnOrigin refuses what another page has made a browser send. SameSite
// is not enough: to a cookie, every port of a host is the same site.
func requireOwnOrigin(w http.ResponseWriter, r *http.Request) bool {
	own := isOwnOrigin(r)
	if !own {
		writeError(w, http.StatusForbidden, "the request's Origin is not the console's; a proxy must pass the Host header on")
	}
	return own
}

func isOwnOrigin(r *http.Request) bool {
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" {
		return site == "same-origin" || site == "none"
	}
	if origin := r.Header.Get("Origin"); origin != "" {
		u, err := url.Parse(origin)
		return err == nil && strings.EqualFold(u.Host, r.Host) && (r.TLS == nil || u.Scheme == "https")
	}
	// A browser names the origin of every write and WebSocket.
	return (r.Method == http.MethodGet || r.Method == http.MethodHead) && r.Header.Get("Upgrade") == ""
}
