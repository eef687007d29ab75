package api

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
)

// browse sends a request as a browser's page would.
func (r *rig) browse(route, body string, header http.Header, want int) *http.Response {
	r.t.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(r.ctx, method, r.url+path, strings.NewReader(body))
	must(r.t, err)
	request.Header = header
	response, err := http.DefaultClient.Do(request)
	must(r.t, err)
	must(r.t, conforms(request, response))
	if response.StatusCode != want {
		r.t.Fatalf("%s with %v: got %d, want %d", route, header, response.StatusCode, want)
	}
	return response
}

func (r *rig) signIn() string {
	r.t.Helper()
	response := r.browse("POST /api/v1/session", `{"token":"`+token+`"}`, http.Header{"Origin": {r.url}}, http.StatusOK)
	defer response.Body.Close()
	cookie := response.Cookies()[0]
	if !cookie.HttpOnly || cookie.SameSite != http.SameSiteStrictMode || strings.Contains(cookie.Value, token) {
		r.t.Errorf("the cookie is %v", cookie)
	}
	return cookie.Name + "=" + cookie.Value
}

func TestSessionServesOnlyItsOwnOrigin(t *testing.T) {
	t.Parallel()
	r := newRig(t, false)
	cookie := r.signIn()
	const write, socket, other = "DELETE /api/v1/lines/lobby/window", "/api/v1/ports/red/line", "http://127.0.0.1:1"
	for _, c := range []struct {
		route, header, value string
		want                 int
	}{
		{"GET /api/v1/status", "Accept", "*/*", 200},
		{"GET /api/v1/status", "Sec-Fetch-Site", "same-site", 403},
		{"GET /api/v1/status", "Authorization", "Bearer wrong", 401},
		{write, "Origin", r.url, 200},
		{write, "Sec-Fetch-Site", "same-origin", 200},
		{write, "Origin", other, 403},
		{write, "Origin", "null", 403},
		{write, "Accept", "*/*", 403},
		{"POST /api/v1/session", "Origin", other, 403},
		{"POST /api/v1/session", "Origin", r.url, 401},
	} {
		r.browse(c.route, "", http.Header{"Cookie": {cookie}, c.header: {c.value}}, c.want).Body.Close()
	}
	for origin, opens := range map[string]bool{r.url: true, other: false, "": false} {
		header := http.Header{"Cookie": {cookie}, "Origin": {origin}}
		conn, _, err := websocket.Dial(r.ctx, r.url+socket, &websocket.DialOptions{HTTPHeader: header}) //nolint:bodyclose // Dial closes it
		if err == nil {
			_ = conn.CloseNow()
		}
		if (err == nil) != opens {
			t.Errorf("a WebSocket from %q: %v", origin, err)
		}
	}
}

func TestSignOutEndsTheSessionAndItsStream(t *testing.T) {
	t.Parallel()
	r := newRig(t, false)
	leaving, staying := http.Header{"Cookie": {r.signIn()}, "Origin": {r.url}}, http.Header{"Cookie": {r.signIn()}}
	events := r.browse("GET /api/v1/events", "", leaving, http.StatusOK)
	defer events.Body.Close()
	r.browse("DELETE /api/v1/session", "", leaving, http.StatusOK).Body.Close()
	r.browse("GET /api/v1/status", "", leaving, http.StatusUnauthorized).Body.Close()
	r.browse("GET /api/v1/status", "", staying, http.StatusOK).Body.Close()
	_, err := io.ReadAll(events.Body)
	must(t, err)
}

func TestSessionEndsWithItsTimeOrItsToken(t *testing.T) {
	now := time.Now()
	s := newSession(token, now)
	if !s.valid(token, now.Add(sessionLife-time.Second)) {
		t.Error("it ended early")
	}
	if s.valid(token, now.Add(sessionLife)) || s.valid("new-token", now) || newSession("", now).valid("", now) {
		t.Error("it outlived its time or its token")
	}
}

func FuzzSession(f *testing.F) {
	now := time.Unix(1_800_000_000, 0)
	issued := string(sign("v1.1900000000.NONCE", token))
	for _, seed := range []string{issued, "", "...", strings.Replace(issued, "19", "29", 1), issued + "."} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if session(text).valid(token, now) != (text == issued) {
			t.Errorf("wrong verdict on %q", text)
		}
	})
}

func TestGuessingIsHeldBackButNotAnEmergency(t *testing.T) {
	t.Parallel()
	r := newRig(t, false)
	cookie := r.signIn()
	r.plugIn("red-password")
	for range 2 * maxGuesses {
		r.expect("GET /api/v1/status", "stale", "", http.StatusUnauthorized, "token")
	}
	for i := range maxGuesses - 1 {
		r.expect("GET /api/v1/status", fmt.Sprint("guess", i), "", http.StatusUnauthorized, "token")
	}
	r.expect("GET /api/v1/status", "another", "", http.StatusTooManyRequests, "try again")
	r.browse("GET /api/v1/status", "", http.Header{"Cookie": {cookie}}, http.StatusOK).Body.Close()
	r.expect("POST /api/v1/lines/lobby/sensors/smoke", token, "", http.StatusAccepted, "status")
	r.liftAndHearTone(r.plugIn("red-password"))
}

func TestNoRouteTellsAGuesserThatItIsRight(t *testing.T) {
	t.Parallel()
	r := newRig(t, false)
	signedWith := func(guess string) http.Header {
		name := "ata_session" + r.url[strings.LastIndex(r.url, ":")+1:]
		return http.Header{"Cookie": {name + "=" + string(newSession(guess, time.Now()))}}
	}
	for i := range maxGuesses {
		r.browse("GET /api/v1/status", "", signedWith(fmt.Sprint("guess", i)), http.StatusUnauthorized).Body.Close()
	}
	r.browse("GET /api/v1/status", "", signedWith(token), http.StatusTooManyRequests).Body.Close()
	r.browse("POST /api/v1/session", `{"token":"`+token+`"}`, http.Header{"Origin": {r.url}}, http.StatusTooManyRequests).Body.Close()
	for _, route := range []string{"GET /api/v1/status", "POST /api/v1/lines/attic/report", "GET /api/v1/ports/red/line"} {
		for _, guess := range []string{"wrong", token, "red-password"} {
			r.expect(route, guess, "", http.StatusTooManyRequests, "try again")
		}
	}
}

func TestLongTokenIsNeverLockedOut(t *testing.T) {
	long := strings.Repeat("x", unguessable)
	handler := New(Options{Metrics: http.NotFoundHandler(), Credentials: func() Credentials { return Credentials{Token: long} }})
	try := func(token string) int {
		request, answer := httptest.NewRequest(http.MethodDelete, "/api/v1/session", nil), httptest.NewRecorder()
		request.Header.Set("Authorization", "Bearer "+token)
		handler.ServeHTTP(answer, request)
		return answer.Code
	}
	for i := range maxGuesses {
		try(fmt.Sprint(i))
	}
	if wrong, right := try("another"), try(long); wrong != http.StatusTooManyRequests || right != http.StatusOK {
		t.Errorf("a wrong token got %d, and the right one %d", wrong, right)
	}
}

func TestGuessesAreBoundedAndForgotten(t *testing.T) {
	var g guesses
	now := time.Now()
	source := func(n int) netip.Prefix {
		return netip.PrefixFrom(netip.AddrFrom4([4]byte{127, 0, byte(n >> 8), byte(n)}), 32)
	}
	for n := range maxGuessers + maxGuesses {
		g.add(source(n), fmt.Sprint(n), now)
	}
	late := source(2 * maxGuessers)
	if len(g.tried) != maxGuessers+1 || g.wait(late, now) != guessPeriod || g.wait(source(0), now) != 0 {
		t.Errorf("%d sources are kept; a late one waits %v", len(g.tried), g.wait(late, now))
	}
	if g.wait(late, now.Add(guessPeriod)) != 0 || len(g.tried) != 0 {
		t.Error("the period did not end")
	}
}
