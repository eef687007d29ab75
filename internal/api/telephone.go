package api

import (
	"context"
	"fmt"
	"net/http"
	"sync"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/peer"
	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/internal/webphone"
	"github.com/ata/ata/media"
)

const (
	// statusOccupied is a close code, because a browser cannot read the status of a refused handshake.
	statusOccupied = websocket.StatusCode(4409)
	maxPhoneID     = 64
)

// telephone plugs the console's telephone into an analog port.
func (s *server) telephone(w http.ResponseWriter, r *http.Request) {
	name, query := r.PathValue("name"), r.URL.Query()
	if s.forwardedSocket(w, r, name) {
		return
	}
	port, ok := s.Exchange.Port(name)
	if !ok {
		writeError(w, http.StatusNotFound, fmt.Sprintf("there is no analog port named %.64q", name))
		return
	}
	claim := &portClaim{query.Get("id")}
	if len(claim.id) > maxPhoneID {
		writeError(w, http.StatusBadRequest, fmt.Sprintf("id is over the limit of %d bytes", maxPhoneID))
		return
	}
	var phone *webphone.Phone
	out := face{newWire()}
	out.relayed = s.relaysPings(r)
	// A browser answers pings even from a tab whose scripts are held back.
	options := out.hearingPhone(func() {
		if phone != nil { // a socket that is turned away is read for its goodbye
			phone.Heard()
		}
	})
	conn, err := websocket.Accept(&jsonErrors{ResponseWriter: w}, r, options) // which refuses other origins
	if err != nil {
		return
	}
	defer func() { _ = conn.CloseNow() }()
	if !s.claims.take(port, claim, query.Get("replace") == "true") {
		_ = conn.Close(statusOccupied, "another telephone is attached")
		return
	}
	defer s.claims.release(port, claim)

	phone = webphone.Attach(port, query.Get("lifted") == "true", out)
	var workers sync.WaitGroup
	ctx, stop := context.WithCancel(r.Context())
	workers.Go(func() { out.sendTo(conn) })
	if s.fromNode(r) {
		workers.Go(func() { peer.Watch(ctx, conn) })
	}
	obeyBrowser(conn, phone, out)
	phone.Close()
	stop()
	workers.Wait()
}

// face shows the telephone on a socket.
type face struct{ *wire }

// Show queues an event, which like a signal is never lost.
func (f face) Show(e webphone.Event) {
	if !f.push(&outgoing{text: e.Encode()}, wireBacklog) {
		f.Close()
	}
}

// obeyBrowser passes frames on until the socket ends. As on a port's own
// socket, a bad frame is skipped.
func obeyBrowser(conn *websocket.Conn, phone *webphone.Phone, out face) {
	conn.SetReadLimit(portwire.MaxControlBytes)
	var (
		audio   media.Frame
		command webphone.Command
		pace    pacer
	)
	for {
		pace.wait()
		kind, data, err := conn.Read(context.Background())
		if err != nil {
			return
		}
		phone.Heard()
		if isRelayedPing(kind, data) {
			continue
		}
		if kind == websocket.MessageBinary {
			if err = portwire.DecodeAudio(data, &audio); err == nil {
				phone.WriteFrame(&audio)
			}
		} else if command, err = webphone.ParseCommand(data); err == nil {
			phone.Do(command)
		}
		if err != nil {
			out.push(&outgoing{text: webphone.Refusal(err).Encode()}, audioBacklog)
		}
	}
}

// portClaims remembers which browser holds each port. One that reconnects may
// then displace its own dead socket, but no telephone that came in the meantime.
type portClaims struct {
	mu   sync.Mutex
	held map[*exchange.AnalogPort]*portClaim
}

type portClaim struct{ id string }

func (c *portClaims) take(port *exchange.AnalogPort, claim *portClaim, replace bool) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	holder := c.held[port]
	returning := holder != nil && holder.id != "" && holder.id == claim.id
	if !replace && !returning && port.Attached() {
		return false
	}
	if c.held == nil {
		c.held = map[*exchange.AnalogPort]*portClaim{}
	}
	c.held[port] = claim
	return true
}

func (c *portClaims) release(port *exchange.AnalogPort, claim *portClaim) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.held[port] == claim {
		delete(c.held, port)
	}
}
