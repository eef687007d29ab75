package rig

import (
	"io"
	"net/http"
	"strings"

	"github.com/ata/ata/internal/testutil/virtual"
)

// URL is where the adapter serves HTTP, for [Rig.Client].
func (r *Rig) URL() string { return "http://" + r.Adapter.HTTPAddr().String() }

// Client returns a new HTTP client on the rig's network. It keeps no connection open.
func (r *Rig) Client() *http.Client { return clientOn(r.newVirtualHost()) }

func clientOn(host *virtual.Host) *http.Client {
	transport := &http.Transport{DisableKeepAlives: true}
	if host != nil {
		transport.DialContext = host.DialContext
	}
	return &http.Client{Transport: transport}
}

// Request returns a request that bears the token. A route is a method and a path,
// which is under /api/v1/ unless it begins with a slash: "GET status".
func (r *Rig) Request(route, body string) *http.Request {
	r.T.Helper()
	method, path, _ := strings.Cut(route, " ")
	if !strings.HasPrefix(path, "/") {
		path = "/api/v1/" + path
	}
	request, err := http.NewRequestWithContext(r.Soon(), method, r.URL()+path, strings.NewReader(body))
	r.Must(err)
	request.Header.Set("Authorization", "Bearer "+r.Adapter.Token())
	return request
}

// Ask sends a [Rig.Request], and returns the answer, which must have a status and hold some text.
func (r *Rig) Ask(route, body string, status int, want string) []byte {
	r.T.Helper()
	return r.Do(r.Request(route, body), status, want)
}

// Do is [Rig.Ask] for a request that the test has changed.
func (r *Rig) Do(request *http.Request, status int, want string) []byte {
	r.T.Helper()
	response, err := r.Client().Do(request)
	r.Must(err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	r.Must(err)
	if response.StatusCode != status || !strings.Contains(string(answer), want) {
		r.T.Fatalf("%s %s: got %d %.2000s, want %d with %q", request.Method, request.URL.RequestURI(), response.StatusCode, answer, status, want)
	}
	return answer
}
