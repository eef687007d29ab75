package api

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"
)

const (
	sessionLife = 30 * 24 * time.Hour
	// sessionCheck is how long a browser's event stream may outlive its session.
	sessionCheck = 2 * time.Second
)

// A session is the text "v1.EXPIRY.NONCE.SIGNATURE". It is signed with the token
// and stored nowhere, so it ends when the token changes but outlives a restart,
// after which a browser's telephone must come back unattended.
type session string

func newSession(token string, now time.Time) session {
	return sign(fmt.Sprintf("v1.%d.%s", now.Add(sessionLife).Unix(), rand.Text()), token)
}

func sign(claim, token string) session {
	mac := hmac.New(sha256.New, []byte(token))
	mac.Write([]byte(claim))
	return session(fmt.Sprintf("%s.%x", claim, mac.Sum(nil)))
}

func (s session) valid(token string, now time.Time) bool {
	parts := strings.SplitN(string(s), ".", 4)
	if len(parts) != 4 || token == "" {
		return false
	}
	expiry, err := strconv.ParseInt(parts[1], 10, 64)
	return err == nil && now.Unix() < expiry && hmac.Equal([]byte(s), []byte(sign(strings.Join(parts[:3], "."), token)))
}

// cookieName holds the port, since browsers share cookies among a host's ports.
func cookieName(r *http.Request) string {
	_, port, _ := net.SplitHostPort(r.Host)
	return "ata_session" + port
}

func (s *server) sessionKey() string {
	credentials := s.Credentials()
	return cmp.Or(credentials.SessionKey, credentials.Token)
}

func (s *server) sessionOf(r *http.Request) (session, bool) {
	cookie, err := r.Cookie(cookieName(r))
	if err != nil {
		return "", false
	}
	found := session(cookie.Value)
	return found, found.valid(s.sessionKey(), time.Now()) && !s.signedOut.has(found)
}

func setCookie(w http.ResponseWriter, r *http.Request, value session, seconds int) {
	http.SetCookie(w, &http.Cookie{
		Name: cookieName(r), Value: string(value), Path: "/api/", MaxAge: seconds,
		HttpOnly: true, SameSite: http.SameSiteStrictMode,
		Secure: r.TLS != nil || strings.HasPrefix(r.Header.Get("Origin"), "https:"), // a proxy may have ended TLS
	})
}

type signInForm struct {
	Token string `json:"token"`
}

func (s *server) signIn(w http.ResponseWriter, r *http.Request) {
	if !requireOwnOrigin(w, r) {
		return
	}
	form, ok := readJSON[signInForm](w, r)
	if token := strings.TrimSpace(form.Token); ok && s.try(w, r, token, s.Credentials().Token, "that is not the API token") {
		setCookie(w, r, newSession(s.sessionKey(), time.Now()), int(sessionLife/time.Second))
		writeJSON(w, http.StatusOK, outcome{"signed in"})
	}
}

func (s *server) signOut(w http.ResponseWriter, r *http.Request) {
	if current, ok := s.sessionOf(r); ok {
		s.signedOut.add(current, time.Now())
	}
	setCookie(w, r, "", -1)
	writeJSON(w, http.StatusOK, outcome{"signed out"})
}

// whileSignedIn ends a browser's stream with its session. Telephones are not
// treated so, because that could end an emergency call.
func (s *server) whileSignedIn(stream http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		ctx, end := context.WithCancel(r.Context())
		defer end()
		if bearer(r) == "" {
			go func() {
				s.awaitSignOut(ctx, r)
				end()
			}()
		}
		stream(w, r.WithContext(ctx))
	}
}

func (s *server) awaitSignOut(ctx context.Context, r *http.Request) {
	for signedIn := true; signedIn; _, signedIn = s.sessionOf(r) {
		select {
		case <-ctx.Done():
			return
		case <-time.After(sessionCheck):
		}
	}
}
