package api

import (
	"context"
	"encoding/base64"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/peer"
	"github.com/ata/ata/internal/portwire"
)

const (
	// callCheck is how often a former owner is asked whether a phone's call goes on.
	callCheck = time.Second
	// maxOwnerFrame is above any frame or event that an owner sends.
	maxOwnerFrame = 64 << 10
)

// forwardedSocket joins a telephone to the node that has its port, and reports
// false if that is this one. The port is attached there before the 101 is sent here.
func (s *server) forwardedSocket(w http.ResponseWriter, r *http.Request, port string) bool {
	if s.Cluster == nil {
		return false
	}
	line := s.Cluster.LineOf(port)
	if s.isOurs(line) {
		return false
	}
	if !isHandshake(r) { // it must not unplug the phone that is there
		if conn, err := websocket.Accept(&jsonErrors{ResponseWriter: w}, r, nil); err == nil {
			_ = conn.CloseNow()
		}
		return true
	}
	return s.seekOwner(w, r, line, func(ctx context.Context, owner cluster.Member, answered func()) error {
		far, refusal, err := s.Cluster.Dial(ctx, owner, offeringPings(r)) //nolint:bodyclose // Dial closes it
		if err != nil && (refusal == nil || refusal.StatusCode < http.StatusBadRequest) {
			return err
		}
		answered()
		if err != nil {
			copyResponse(w, refusal)
			return nil
		}
		defer func() { _ = far.CloseNow() }()
		options := hearing(func(ctx context.Context) { _ = writeRelayedPing(ctx, far) }) // splice finds a broken socket
		options.InsecureSkipVerify = true                                                // as at the owner, admit has checked a session's origin
		near, err := websocket.Accept(&jsonErrors{ResponseWriter: w}, r, options)
		if err == nil {
			splice(r.Context(), near, far, func(ctx context.Context) { s.awaitMove(ctx, line, port, owner) })
		}
		return nil
	})
}

func isHandshake(r *http.Request) bool {
	lists := func(header, word string) bool {
		words := strings.Split(strings.Join(r.Header.Values(header), ","), ",")
		return slices.ContainsFunc(words, func(found string) bool { return strings.EqualFold(strings.TrimSpace(found), word) })
	}
	key, err := base64.StdEncoding.DecodeString(strings.TrimSpace(r.Header.Get("Sec-WebSocket-Key")))
	return r.Method == http.MethodGet && r.ProtoAtLeast(1, 1) && lists("Connection", "upgrade") && lists("Upgrade", "websocket") &&
		r.Header.Get("Sec-WebSocket-Version") == "13" && err == nil && len(key) == 16
}

// splice passes frames both ways until either socket ends or awaitMove returns.
func splice(ctx context.Context, near, far *websocket.Conn, awaitMove func(context.Context)) {
	near.SetReadLimit(portwire.MaxControlBytes)
	far.SetReadLimit(maxOwnerFrame)
	ctx, stop := context.WithCancel(ctx)
	var workers sync.WaitGroup
	workers.Go(func() { peer.Watch(ctx, far) })
	workers.Go(func() {
		awaitMove(ctx)
		_ = far.CloseNow()
	})
	workers.Go(func() {
		relay(near, far, func(kind websocket.MessageType, data []byte) error {
			return far.Write(context.Background(), kind, data)
		})
	})
	relay(far, near, func(kind websocket.MessageType, data []byte) error {
		if isRelayedPing(kind, data) {
			startPing(near)
			return nil
		}
		return near.Write(context.Background(), kind, data)
	})
	stop()
	workers.Wait()
}

// relay passes the goodbye on too, as it tells a telephone whether to come back.
func relay(from, to *websocket.Conn, pass func(websocket.MessageType, []byte) error) {
	defer func() { _ = from.CloseNow() }()
	stuck := time.AfterFunc(writeTimeout, func() { _ = to.CloseNow() })
	defer stuck.Stop()
	for {
		stuck.Stop()
		kind, data, err := from.Read(context.Background())
		stuck.Reset(writeTimeout)
		if err != nil {
			goodbye, said := errors.AsType[websocket.CloseError](err)
			if !said {
				goodbye = websocket.CloseError{Code: websocket.StatusGoingAway, Reason: "the line has moved, or its node is out of reach"}
			}
			_ = to.Close(goodbye.Code, goodbye.Reason)
			return
		}
		_ = pass(kind, data) // the other direction finds a broken socket, and ends this one
	}
}

// awaitMove returns when a telephone had better find its line's new owner. A
// former owner that has only lost etcd keeps it to the end of its call.
func (s *server) awaitMove(ctx context.Context, line, port string, owner cluster.Member) {
	for wait := ownerCheck; peer.Sleep(ctx, wait); {
		if wait = 4 * ownerCheck; !s.hasMoved(line, owner) {
			continue
		}
		if wait = callCheck; !s.isInCall(ctx, line, port, owner) {
			return
		}
	}
}

func (s *server) isInCall(ctx context.Context, line, port string, at cluster.Member) bool {
	ctx, cancel := context.WithTimeout(ctx, callCheck)
	defer cancel()
	status, err := peer.Ask[Status](ctx, s.Cluster.Client, at, peer.Request{URI: "/api/v1/status?line=" + url.QueryEscape(line)})
	return err == nil && len(status.Lines) == 1 &&
		slices.ContainsFunc(status.Lines[0].Ports, func(p exchange.PortStatus) bool { return p.Name == port && p.Call != 0 })
}
