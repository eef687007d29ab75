package console

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func serve(method, path, etag string) *httptest.ResponseRecorder {
	api := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusTeapot) })
	request, answer := httptest.NewRequest(method, path, nil), httptest.NewRecorder()
	request.Header.Set("If-None-Match", etag)
	Before(api).ServeHTTP(answer, request)
	return answer
}

func TestFilesAreServedAndTheRestPassedOn(t *testing.T) {
	for route, want := range map[string]string{
		"GET /": "text/html", "HEAD /app.js": "text/javascript", "GET /style.css": "text/css",
		"POST /": "", "GET /lib": "", "GET /../console.go": "", "GET /api/v1/status": "",
	} {
		method, path, _ := strings.Cut(route, " ")
		answer := serve(method, path, "")
		got, _, _ := strings.Cut(answer.Header().Get("Content-Type"), ";")
		if got != want || (answer.Code == http.StatusTeapot) != (want == "") {
			t.Errorf("%s: %d, %q", route, answer.Code, got)
		}
		if policy := answer.Header().Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
			t.Errorf("%s: the policy is %q", route, policy)
		}
	}
}

func TestOnlyAnUnchangedFileIsNotSentAgain(t *testing.T) {
	etag := serve(http.MethodGet, "/", "").Header().Get("ETag")
	if same, other := serve(http.MethodGet, "/", etag).Code, serve(http.MethodGet, "/app.js", etag).Code; same != http.StatusNotModified || other != http.StatusOK {
		t.Errorf("got %d and %d", same, other)
	}
}
