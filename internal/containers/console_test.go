//go:build containers && linux

package containers

import (
	"io"
	"net/http"
	"net/http/cookiejar"
	"strings"
)

// wantConsole loads the console through the published port and signs in, as a browser would.
func (p *project) wantConsole(token string) {
	p.t.Helper()
	jar, err := cookiejar.New(nil)
	must(p.t, err)
	browser, origin := &http.Client{Jar: jar}, "http://"+loopback(p.http)
	for _, step := range []struct{ method, path, body, want string }{
		{http.MethodGet, "/", "", `src="app.js"`},
		{http.MethodGet, "/app.js", "", "import "},
		{http.MethodPost, "/api/v1/session", `{"token":"` + token + `"}`, "signed in"},
		{http.MethodGet, "/api/v1/status", "", lobbyNumber},
	} {
		request, err := http.NewRequestWithContext(p.t.Context(), step.method, origin+step.path, strings.NewReader(step.body))
		must(p.t, err)
		request.Header.Set("Origin", origin)
		response, err := browser.Do(request)
		must(p.t, err)
		answer, err := io.ReadAll(response.Body)
		response.Body.Close()
		if err != nil || !strings.Contains(string(answer), step.want) {
			p.t.Errorf("%s %s: %v, %.200q", step.method, step.path, err, answer)
		}
	}
}
