package api

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"time"
)

const (
	maxStreams    = 256
	streamBacklog = 4096 // events: a page to 500 stations makes 1,000 at once
	keepAlive     = 15 * time.Second
	writeTimeout  = 10 * time.Second
)

func (s *server) events(w http.ResponseWriter, r *http.Request) {
	subscribe := s.Exchange.Subscribe
	if s.forCluster(r) {
		subscribe = s.subscribeToCluster
	}
	s.asStream(w, func() { streamEvents(w, r, subscribe) })
}

// asStream counts serve against the limit of open streams.
func (s *server) asStream(w http.ResponseWriter, serve func()) {
	select {
	case s.streams <- struct{}{}:
		defer func() { <-s.streams }()
		serve()
	default:
		writeError(w, http.StatusServiceUnavailable, fmt.Sprintf("the limit of %d event streams is reached", maxStreams))
	}
}

// streamEvents sends server-sent events. A reader that falls behind is cut off:
// it then knows that it has missed some, and no line ever waits for it.
func streamEvents[Event any](w http.ResponseWriter, r *http.Request, subscribe func(func(Event)) func()) {
	ctx, cutOff := context.WithCancel(r.Context())
	defer cutOff()
	backlog := make(chan Event, streamBacklog)
	unsubscribe := subscribe(func(e Event) {
		select {
		case backlog <- e:
		default:
			cutOff()
		}
	})
	defer unsubscribe()

	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Accel-Buffering", "no")
	idle := time.NewTicker(keepAlive)
	defer idle.Stop()
	for message := ": connected"; sendEvent(w, message) == nil && r.Method != http.MethodHead; {
		select {
		case <-ctx.Done():
			return
		case <-idle.C:
			message = ": idle"
		case e := <-backlog:
			data, _ := json.Marshal(e) // text and a time always encode
			message = "data: " + string(data)
		}
	}
}

func sendEvent(w http.ResponseWriter, message string) error {
	control := http.NewResponseController(w)
	_ = control.SetWriteDeadline(time.Now().Add(writeTimeout))
	if _, err := fmt.Fprint(w, message, "\n\n"); err != nil {
		return err
	}
	defer control.SetWriteDeadline(time.Time{}) //nolint:errcheck // the next write reports a dead connection
	return control.Flush()
}
