package api

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/internal/peer"
)

const (
	// A real warning is offered this often to a node that fails to take it.
	warningTries = 3
	warningPause = 250 * time.Millisecond
)

func newestFirst(pages []paging.Page) {
	slices.SortStableFunc(pages, func(a, b paging.Page) int { return b.Started.Compare(a.Started) })
}

// atSpeaker runs a live page on the node that has the phone to speak from.
func (s *server) atSpeaker(handle http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if s.Cluster != nil {
			var request paging.Request
			body, ok := peekBody(w, r)
			if !ok || json.Unmarshal(trimBody(body), &request) == nil && s.forwarded(w, r, s.Cluster.LineOf(request.From)) {
				return
			}
		}
		handle(w, r)
	}
}

// atPager serves a page's route on the node that runs the page.
func (s *server) atPager(handle http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var others []cluster.Member
		if s.forCluster(r) {
			others = s.Cluster.Others()
		}
		at := slices.IndexFunc(others, func(m cluster.Member) bool { return m.Name == paging.NodeOf(r.PathValue("id")) })
		if at < 0 {
			handle(w, r)
			return
		}
		ctx, cancel := context.WithTimeout(r.Context(), takeOverWait)
		defer cancel()
		response, err := s.Cluster.Do(ctx, others[at], peer.Request{Method: r.Method, URI: r.URL.RequestURI()})
		if err != nil {
			writeError(w, http.StatusServiceUnavailable, fmt.Sprintf("the page's node %s is out of reach: %v", others[at].Name, err))
			return
		}
		defer response.Body.Close()
		copyResponse(w, response)
	}
}

func (s *server) pageTrunk(w http.ResponseWriter, r *http.Request) {
	if conn, err := websocket.Accept(&jsonErrors{ResponseWriter: w}, r, nil); err == nil {
		defer func() { _ = conn.CloseNow() }()
		s.Pager.ServeTrunk(r.Context(), conn)
	}
}

// spreadWarning gives a warning to every other node, each of which tells its
// own telephones. They know a real one's duplicate, but not a drill's.
func (s *server) spreadWarning(r *http.Request, raw []byte, drill bool) {
	if !s.forCluster(r) {
		return
	}
	ctx, request := context.WithoutCancel(r.Context()), peer.Request{Method: r.Method, URI: r.URL.RequestURI(), Body: raw}
	for _, m := range s.Cluster.Others() {
		go func() {
			_, err := peer.Ask[struct{}](ctx, s.Cluster.Client, m, request)
			for tries := 1; err != nil && !drill && tries < warningTries; tries++ {
				time.Sleep(warningPause)
				_, err = peer.Ask[struct{}](ctx, s.Cluster.Client, m, request)
			}
			if err != nil {
				s.Exchange.Publish(exchange.Event{Kind: exchange.Alarm, Detail: fmt.Sprintf("node %s has not taken an earthquake warning: %v", m.Name, err)})
			}
		}()
	}
}
