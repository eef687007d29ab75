package api

import (
	"bytes"
	"context"
	"crypto/tls"
	"log"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

const (
	maxHeaderBytes = 32 << 10
	headerTimeout  = 10 * time.Second
	idleTimeout    = 2 * time.Minute
	// maxStrangers bounds the connections that have shown no credentials, which
	// could otherwise take the file descriptors that a call's audio needs.
	maxStrangers = 1024
	// logPause is the least time between two warnings of a kind that anybody can cause.
	logPause = 10 * time.Second
)

// NewServer returns a server with the limits that hold before a request is
// routed. The requests' contexts end with ctx.
func NewServer(ctx context.Context, logger *slog.Logger, handler http.Handler) *http.Server {
	waiting := new(strangers)
	return &http.Server{
		Handler:           handler,
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ConnContext:       waiting.enter,
		ConnState:         waiting.follow,
		ErrorLog:          log.New(&serverLog{logger, rate.Sometimes{Interval: logPause}}, "", 0),
		ReadHeaderTimeout: headerTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
	}
}

// strangers is the connections that have shown no credentials. One too many
// displaces the oldest: to refuse the newest would let them keep a telephone out.
type strangers struct {
	mu    sync.Mutex
	conns []net.Conn // the oldest first
}

// vouchKey finds, in a request's context, the function that spares its connection.
type vouchKey struct{}

func vouchFor(r *http.Request) {
	if vouch, ok := r.Context().Value(vouchKey{}).(func()); ok {
		vouch()
	}
}

func (s *strangers) enter(ctx context.Context, conn net.Conn) context.Context {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.conns = append(s.conns, conn); len(s.conns) > maxStrangers {
		oldest := s.conns[0]
		if secure, ok := oldest.(*tls.Conn); ok {
			oldest = secure.NetConn() // closing the TLS layer could wait for the peer
		}
		_ = oldest.Close()
		s.conns = slices.Delete(s.conns, 0, 1)
	}
	return context.WithValue(ctx, vouchKey{}, sync.OnceFunc(func() { s.leave(conn) }))
}

func (s *strangers) follow(conn net.Conn, state http.ConnState) {
	if state == http.StateClosed {
		s.leave(conn)
	}
}

func (s *strangers) leave(conn net.Conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.conns = slices.DeleteFunc(s.conns, func(other net.Conn) bool { return other == conn })
}

// serverLog passes on net/http's complaints, but few of failed TLS handshakes.
type serverLog struct {
	log        *slog.Logger
	handshakes rate.Sometimes
}

func (l *serverLog) Write(line []byte) (int, error) {
	warn := func() { l.log.Warn(string(bytes.TrimSpace(line))) }
	if bytes.Contains(line, []byte("TLS handshake error")) {
		l.handshakes.Do(warn)
	} else {
		warn()
	}
	return len(line), nil
}
