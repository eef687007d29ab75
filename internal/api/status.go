package api

import (
	"fmt"
	"net/http"
)

// health can always say yes: the API is served only once SIP is listening and
// the stored state is loaded.
func health(w http.ResponseWriter, _ *http.Request) { writeJSON(w, http.StatusOK, outcome{"ok"}) }

// ready needs no token, so it counts lines and names none.
func (s *server) ready(w http.ResponseWriter, _ *http.Request) {
	lines, down := s.Exchange.Status().Lines, 0
	for _, line := range lines {
		if !line.Up {
			down++
		}
	}
	if down > 0 {
		writeError(w, http.StatusServiceUnavailable, fmt.Sprintf("%d of %d lines cannot place a call; /api/v1/status says why", down, len(lines)))
		return
	}
	writeJSON(w, http.StatusOK, outcome{"ready"})
}

func (s *server) status(w http.ResponseWriter, _ *http.Request) {
	writeJSON(w, http.StatusOK, s.Exchange.Status())
}
