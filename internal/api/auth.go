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

// unguessable is the length from which a right token passes even from an
// address that has been guessing, so that nobody can lock its owner out.
const unguessable = 20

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
	if offered := bearer(r); offered != "" {
		return s.tryToken(w, r, offered, sendBearer(needed))
	}
	if _, ok := s.sessionOf(r); !ok {
		refuse(w, sendBearer(needed))
		return false
	}
	return requireOwnOrigin(w, r)
}

// tryToken checks an offered token, and holds back an address that is guessing.
func (s *server) tryToken(w http.ResponseWriter, r *http.Request, offered, ifWrong string) bool {
	right, from, now := matches(offered, s.Credentials().Token), sourceOf(r), time.Now()
	if right && (len(offered) >= unguessable || isUrgent(r)) {
		return true
	}
	if wait := s.guesses.wait(from, now); wait > 0 {
		seconds := strconv.Itoa(int(wait/time.Second) + 1)
		w.Header().Set("Retry-After", seconds)
		writeError(w, http.StatusTooManyRequests, "too many wrong tokens from this address: try again in "+seconds+" s")
		return false
	}
	if !right {
		if s.guesses.add(from, offered, now) {
			s.Logger.Warn("holding back an address that sends wrong tokens", "from", from)
		}
		refuse(w, ifWrong)
	}
	return right
}

// isUrgent picks out the emergency path: a telephone, a report, a sensor or an earthquake warning.
func isUrgent(r *http.Request) bool {
	path := r.URL.Path
	return strings.HasPrefix(path, "/api/v1/ports/") || r.Method == http.MethodPost &&
		(strings.HasSuffix(path, "/report") || strings.Contains(path, "/sensors/") || path == "/api/v1/quake")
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
