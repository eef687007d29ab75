package notify

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestWebhookPostsJSON(t *testing.T) {
	requests := make(chan string, 1)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		requests <- strings.Join([]string{r.Method, r.Header.Get("Content-Type"), r.Header.Get("Authorization"), string(body)}, " ")
		w.WriteHeader(http.StatusNoContent)
	}))
	defer server.Close()

	must(t, Webhook{server.URL, "s3cret"}.Send(t.Context(), fire()))
	want := `POST application/json Bearer s3cret {"version":1,"id":"7","line":"lobby","number":"0355550100",` +
		`"trigger":"煙\r\nBcc: x@example.net","summary":"Emergency report: 煙 Bcc: x@example.net on lobby",` +
		`"text":"火事です\n.\nSecond floor","time":"2026-01-02T03:04:05Z","position":{"latitude":35.5,"longitude":-139.25},` +
		`"map":"https://www.openstreetmap.org/?mlat=35.500000\u0026mlon=-139.250000#map=17/35.500000/-139.250000",` +
		`"address":"1 Example Street","drill":false,"failure":false}`
	if got := <-requests; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}

	must(t, Webhook{URL: strings.Replace(server.URL, "//", "//a:b@", 1)}.Send(t.Context(), Notice{}))
	if got := <-requests; !strings.Contains(got, "Basic YTpi") || strings.Contains(got, "position") {
		t.Errorf("got %s", got)
	}
}

func TestWebhookFailuresKeepSecrets(t *testing.T) {
	routes := http.NewServeMux()
	routes.Handle("/moved/", http.RedirectHandler("/elsewhere", http.StatusTemporaryRedirect))
	routes.HandleFunc("/elsewhere", func(http.ResponseWriter, *http.Request) { t.Error("the redirect was followed") })
	server := httptest.NewServer(routes)
	send := func(url string) error { return Webhook{url, "s3cret"}.Send(t.Context(), fire()) }

	fails(t, send(server.URL+"/moved/s3cret"), "307, a redirect")
	fails(t, send(server.URL+"/s3cret"), "404 Not Found")
	server.Close()
	fails(t, send(server.URL+"/s3cret?key=s3cret"), "refused")
	fails(t, send(server.URL+"/s3cret%zz"), "not an http or https URL")
	fails(t, send("s3cret"), "not an http or https URL")
	fails(t, Webhook{server.URL, "s3cret\n"}.Validate(), "control character")
}
