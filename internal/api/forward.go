package api

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/peer"
)

const (
	// takeOverWait is how long a request waits for its line to have an owner that answers.
	takeOverWait = 10 * time.Second
	ownerCheck   = 50 * time.Millisecond
)

var errNoOwner = errors.New("no node has it")

// acrossNodes sends the lines' routes to their owners, and adds the answer of
// every route that may need another node.
func (s *server) acrossNodes(routes []route) []route {
	for i := range routes {
		r := &routes[i]
		if strings.Contains(r.pattern, "{line}") {
			r.handle = s.atOwner(r.handle)
		} else if !strings.Contains(r.pattern, "/ports/") && !strings.Contains(r.pattern, "/pages/") && r.name != "startPage" {
			continue
		}
		if !slices.ContainsFunc(r.answers, func(a answer) bool { return a.status == http.StatusServiceUnavailable }) {
			r.answers = append(r.answers, fails(503, "In a cluster, the node that must answer is out of reach."))
		}
	}
	return routes
}

// atOwner serves a line's route on whichever node has the line. A request may
// reach two owners in turn: a report may repeat, but must not be lost.
func (s *server) atOwner(handle http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if !s.forwarded(w, r, s.Cluster.presentName(r.PathValue("line"))) {
			handle(w, r)
		}
	}
}

// forwarded reports whether the request has been answered, as the line is not here.
func (s *server) forwarded(w http.ResponseWriter, r *http.Request, line string) bool {
	if s.isOurs(line) {
		return false
	}
	request, ok := copyRequest(w, r)
	return !ok || s.seekOwner(w, r, line, func(ctx context.Context, owner cluster.Member, answered func()) error {
		response, err := s.Cluster.Do(ctx, owner, request)
		if err == nil {
			answered()
			defer response.Body.Close()
			copyResponse(w, response)
		}
		return err
	})
}

// isOurs is also true of a line that is nobody's, which is refused as it is without a cluster.
func (s *server) isOurs(line string) bool {
	if s.Cluster == nil || !s.Cluster.has(line) {
		return true
	}
	// A line that is being taken over has its calls before it has its report button.
	_, here := s.Exchange.Line(line)
	return here && s.Reporter.Has(line)
}

// A try asks an owner. Its context ends if the line moves before it calls answered.
type try func(ctx context.Context, owner cluster.Member, answered func()) error

// seekOwner tries the line's owners until one answers. It returns false,
// having written nothing, if the line comes to this node meanwhile.
func (s *server) seekOwner(w http.ResponseWriter, r *http.Request, line string, ask try) bool {
	if s.fromNode(r) {
		writeError(w, http.StatusMisdirectedRequest, "this node does not have the line")
		return true
	}
	patience, cancel := context.WithTimeout(r.Context(), takeOverWait)
	defer cancel()
	for !s.isOurs(line) {
		err := errNoOwner
		if owner, local, known := s.Cluster.Owner(line); known && !local {
			if err = s.tryOwner(r.Context(), patience, line, owner, ask); err == nil {
				return true
			}
			err = fmt.Errorf("node %s: %w", owner.Name, err)
		}
		if errors.Is(err, peer.ErrRefused) || !peer.Sleep(patience, ownerCheck) {
			writeError(w, http.StatusServiceUnavailable, fmt.Sprintf("line %s is out of reach: %v", line, err))
			return true
		}
	}
	return false
}

func (s *server) tryOwner(ctx, patience context.Context, line string, owner cluster.Member, ask try) error {
	ctx, abandon := context.WithCancel(ctx)
	defer abandon()
	waiting, answered := context.WithCancel(patience)
	defer answered()
	go func() {
		for peer.Sleep(waiting, ownerCheck) && !s.hasMoved(line, owner) {
		}
		if !errors.Is(waiting.Err(), context.Canceled) {
			abandon()
		}
	}()
	return ask(ctx, owner, answered)
}

// hasMoved reports whether another node than from has the line now.
func (s *server) hasMoved(line string, from cluster.Member) bool {
	owner, _, known := s.Cluster.Owner(line)
	return known && owner.Name != from.Name
}

// copyRequest leaves the body to be read again, and the client's credentials behind.
func copyRequest(w http.ResponseWriter, r *http.Request) (peer.Request, bool) {
	body, ok := peekBody(w, r)
	header := http.Header{}
	for _, name := range []string{"Content-Type", "Range", "If-Range"} {
		header[name] = r.Header[name]
	}
	return peer.Request{Method: r.Method, URI: r.URL.RequestURI(), Header: header, Body: body}, ok
}

func copyResponse(w http.ResponseWriter, response *http.Response) {
	for name, values := range response.Header {
		if name != "Connection" && name != "Date" {
			w.Header()[name] = values
		}
	}
	w.WriteHeader(response.StatusCode)
	_, _ = io.Copy(w, response.Body) // the client sees a body that is cut short
}
