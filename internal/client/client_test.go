package client

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestOnlyAnAdaptersAnswerIsSuccess(t *testing.T) {
	for want, handler := range map[string]http.HandlerFunc{
		`"200 OK", but not as an adapter`: func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<html>") },
		`"302 Found", but not as an adapter`: func(w http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodPost {
				http.Redirect(w, r, "/login", http.StatusFound)
			}
			_, _ = io.WriteString(w, "{}")
		},
		"the cause": func(w http.ResponseWriter, _ *http.Request) {
			http.Error(w, `{"error":"the cause"}`, http.StatusConflict)
		},
		"no answer from the adapter": func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
	} {
		server := httptest.NewServer(handler)
		if _, err := (Client{URL: server.URL}).Report(t.Context(), "lobby"); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		server.Close()
	}
}
