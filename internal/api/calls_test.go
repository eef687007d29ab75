package api

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/ata/ata/internal/exchange"
)

func TestCalls(t *testing.T) {
	r := newRig(t, false)
	r.expect("GET /api/v1/calls?line=lobby", token, "", http.StatusOK, `{"calls":[]}`)
	r.records.Add(exchange.Record{Line: "removed", Number: "0355550123", Ports: []string{}})
	r.expect("GET /api/v1/calls?line=removed", token, "", http.StatusOK, `"0355550123"`)
	r.expect("GET /api/v1/calls?line=gate", token, "", http.StatusNotFound, "no line")
	r.expect("GET /api/v1/calls?limit=20001", token, "", http.StatusBadRequest, "1 to 20000")
	r.expect("GET /api/v1/calls?format=xml", token, "", http.StatusBadRequest, "json or csv")
	r.expect("GET /api/v1/calls", "red-password", "", http.StatusUnauthorized, "token")
	r.expect("GET /api/v1/trace", "red-password", "", http.StatusUnauthorized, "token")

	response := r.send("GET /api/v1/calls?format=csv", token, "")
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	must(t, err)
	if kind := response.Header.Get("Content-Type"); !strings.HasPrefix(kind, "text/csv") || !strings.Contains(string(body), ",'0355550123,") {
		t.Errorf("got %s: %s", kind, body)
	}
}
