package api

import (
	"context"
	"net/http"

	"github.com/coder/websocket"
)

// Between nodes, WebSocket pings prove only the nodes. So the owner of a port
// asks for the telephone to be pinged with an empty binary frame, and gets one
// back for each control frame that the telephone sends. A node offers this
// with a key in the query; an older one does not, and answers for the telephone.
const relaysPingsKey = "relays_pings"

func isRelayedPing(kind websocket.MessageType, data []byte) bool {
	return kind == websocket.MessageBinary && len(data) == 0
}

func writeRelayedPing(ctx context.Context, conn *websocket.Conn) error {
	return conn.Write(ctx, websocket.MessageBinary, nil)
}

// offeringPings returns the URI by which to pass a telephone's request to the owner.
func offeringPings(r *http.Request) string {
	address, query := *r.URL, r.URL.Query()
	query.Set(relaysPingsKey, "true")
	address.RawQuery = query.Encode()
	return address.RequestURI()
}

// relaysPings reports whether a socket is another node's, which will pass pings on.
func (s *server) relaysPings(r *http.Request) bool {
	return s.fromNode(r) && r.URL.Query().Has(relaysPingsKey)
}

// hearing returns options that call heard for each ping or pong that arrives.
func hearing(heard func(context.Context)) *websocket.AcceptOptions {
	return &websocket.AcceptOptions{
		OnPongReceived: func(ctx context.Context, _ []byte) { heard(ctx) },
		OnPingReceived: func(ctx context.Context, _ []byte) bool {
			heard(ctx)
			return true
		},
	}
}

// hearingPhone is hearing, for the control frames that are a telephone's own.
func (w *wire) hearingPhone(heard func()) *websocket.AcceptOptions {
	if w.relayed {
		return &websocket.AcceptOptions{}
	}
	return hearing(func(context.Context) { heard() })
}

// startPing does not wait for the pong, which the socket's reader hears.
func startPing(conn *websocket.Conn) {
	go func() {
		ctx, cancel := context.WithTimeout(context.Background(), writeTimeout)
		defer cancel()
		_ = conn.Ping(ctx) // the port judges the silence
	}()
}
