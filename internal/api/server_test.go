package api

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/store"
)

func TestStrangersDisplaceOnlyEachOther(t *testing.T) {
	t.Parallel()
	site := httptest.NewUnstartedServer(nil)
	site.Config = NewServer(t.Context(), slog.New(slog.DiscardHandler), New(Options{
		Metrics: http.NotFoundHandler(), Credentials: func() Credentials { return Credentials{Token: token} },
	}))
	site.Config.ReadHeaderTimeout = time.Hour // so that only displacement closes a connection
	site.Start()
	t.Cleanup(site.Close)
	connect := func() net.Conn {
		conn, err := net.Dial("tcp", site.Listener.Addr().String())
		must(t, err)
		t.Cleanup(func() { conn.Close() })
		must(t, conn.SetDeadline(time.Now().Add(30*time.Second)))
		return conn
	}
	ask := func(conn net.Conn, header string, want int) {
		t.Helper()
		fmt.Fprintf(conn, "DELETE /api/v1/session HTTP/1.1\r\nHost: ata\r\n%s\r\n\r\n", header)
		answer, err := http.ReadResponse(bufio.NewReader(conn), nil)
		must(t, err)
		defer answer.Body.Close()
		if answer.StatusCode != want {
			t.Errorf("got %d, want %d", answer.StatusCode, want)
		}
	}
	const credentials = "Authorization: Bearer " + token
	owner, first := connect(), connect()
	ask(owner, credentials, http.StatusOK)
	ask(first, "Accept: */*", http.StatusUnauthorized)
	for range maxStrangers {
		connect()
	}
	if _, err := io.ReadAll(first); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Error("the oldest stranger is still connected")
	}
	ask(owner, credentials, http.StatusOK)
	ask(connect(), credentials, http.StatusOK)
	ask(connect(), "X: "+strings.Repeat("x", 2*maxHeaderBytes), http.StatusRequestHeaderFieldsTooLarge)
}

func TestFailedHandshakesDoNotFloodTheLog(t *testing.T) {
	var text strings.Builder
	complaints := NewServer(t.Context(), slog.New(slog.NewTextHandler(&text, nil)), nil).ErrorLog
	for port := range 100 {
		complaints.Printf("http: TLS handshake error from 127.0.0.1:%d: EOF", port)
	}
	complaints.Print("http: panic serving")
	if strings.Count(text.String(), "handshake") != 1 || !strings.Contains(text.String(), "panic") {
		t.Errorf("the log is %s", &text)
	}
}

func TestSignOutsAreStoredAndBounded(t *testing.T) {
	kept, now := store.Memory(), time.Now()
	before := signedOut{store: kept}
	before.add("oldest", now.Add(-time.Hour))
	for i := range maxSignedOut - 1 {
		kept.Put(signOutBucket, fmt.Sprint(i), []byte("v1 "+now.UTC().Format(time.RFC3339)))
	}
	before.add("latest", now)
	if after := (signedOut{store: kept}); !after.has("latest") || after.has("oldest") || after.has("other") {
		t.Error("want the latest kept in place of the oldest")
	}
}
