package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestHealthTellsRunningFromReady(t *testing.T) {
	t.Parallel()
	lineDown := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/healthz" {
			http.Error(w, "lobby is down", http.StatusServiceUnavailable)
		}
	}))
	defer lineDown.Close()
	mute := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
	defer mute.Close()

	for _, c := range []struct {
		args []string
		code int
		says string
	}{
		{[]string{"--url", lineDown.URL}, exitOK, "healthy"},
		{[]string{"--url", lineDown.URL, "--ready"}, exitFailure, "lobby is down"},
		{[]string{"--url", mute.URL}, exitFailure, "no answer"},
		{[]string{"--url", "8080"}, exitUsage, "must look like"},
		{nil, exitUsage, "-c FILE"},
	} {
		var out strings.Builder
		code := runContext(t.Context(), append([]string{"health"}, c.args...), &out, &out)
		if code != c.code || !strings.Contains(out.String(), c.says) {
			t.Errorf("%v: exit %d and %q, want %d and %q", c.args, code, &out, c.code, c.says)
		}
	}
}
