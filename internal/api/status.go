package api

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/internal/report"
)

// Status is the present state of the adapter.
type Status struct {
	Lines     []exchange.LineStatus `json:"lines"`
	Reporting []report.Reporting    `json:"reporting"`
	Pages     []paging.Page         `json:"pages,omitempty"`
	Cluster   *cluster.Status       `json:"cluster,omitempty"`
}

// health can always say yes: the API is served only once SIP is listening and
// the stored state is loaded.
func health(w http.ResponseWriter, _ *http.Request) { writeJSON(w, http.StatusOK, outcome{"ok"}) }

// ready needs no token, so it counts lines and names none.
func (s *server) ready(w http.ResponseWriter, r *http.Request) {
	if down, total := s.linesDown(r.Context()); down > 0 {
		writeError(w, http.StatusServiceUnavailable, fmt.Sprintf("%d of %d lines cannot place a call; /api/v1/status says why", down, total))
		return
	}
	writeJSON(w, http.StatusOK, outcome{"ready"})
}

func (s *server) metrics(w http.ResponseWriter, r *http.Request) { s.Metrics.ServeHTTP(w, r) }

func (s *server) status(w http.ResponseWriter, r *http.Request) {
	status := Status{Lines: []exchange.LineStatus{}, Reporting: s.Reporter.Status(), Pages: s.Pager.Current()}
	if names, some := r.URL.Query()["line"]; some {
		s.narrow(&status, names)
	} else {
		status.Lines = s.Exchange.Status().Lines
	}
	if s.forCluster(r) {
		status = s.widen(r, status)
	}
	writeJSON(w, http.StatusOK, status)
}

// narrow describes only the named lines, so that following events costs little
// however many lines there are. An unknown name is left out, not refused: a
// reload may have removed the line since its event.
func (s *server) narrow(status *Status, names []string) {
	slices.Sort(names)
	for _, name := range slices.Compact(slices.Clone(names)) {
		if line, ok := s.Exchange.Line(name); ok {
			status.Lines = append(status.Lines, line.Status())
		}
	}
	status.Reporting = slices.DeleteFunc(status.Reporting, func(r report.Reporting) bool {
		_, named := slices.BinarySearch(names, r.Line)
		return !named
	})
}
