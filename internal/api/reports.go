package api

import (
	"context"
	"net/http"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/report"
)

// saveWait is how long an answer waits for a slow disk.
const saveWait = 150 * time.Millisecond

// awaitDisk holds an answer back until what it confirms would outlive a crash.
// The call is on its way meanwhile.
func (s *server) awaitDisk(r *http.Request) {
	if s.Sync == nil {
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), saveWait)
	defer cancel()
	if err := s.Sync(ctx); err != nil {
		s.Logger.Warn("a change to a report is in force, but not yet on the disk", "line", r.PathValue("line"), "error", err)
	}
}

func (s *server) press(w http.ResponseWriter, r *http.Request, line *exchange.Line) {
	if _, ok := readJSON[struct{}](w, r); ok {
		err := s.Reporter.Press(line.ID())
		s.awaitDisk(r)
		acknowledge(w, err)
	}
}

type button struct {
	Destinations []report.Target `json:"destinations"`
}

func (s *server) describeButton(w http.ResponseWriter, r *http.Request, line *exchange.Line) {
	if targets, err := s.Reporter.ButtonTargets(line.ID()); err != nil {
		writeError(w, http.StatusNotFound, err.Error())
	} else {
		writeJSON(w, http.StatusOK, button{targets})
	}
}

func (s *server) cancelReport(w http.ResponseWriter, r *http.Request, line *exchange.Line) {
	if s.Reporter.Cancel(line.ID()) != nil {
		line.CancelReport() // a line that the reporter does not have yet
	}
	s.awaitDisk(r)
	writeJSON(w, http.StatusOK, outcome{"cancelled"})
}

type signal struct {
	Detail string `json:"detail"`
}

func (s *server) sense(w http.ResponseWriter, r *http.Request, line *exchange.Line) {
	body, ok := readJSON[signal](w, r)
	if !ok {
		return
	}
	switch result, err := s.Reporter.Sense(line.ID(), r.PathValue("sensor"), report.Cause(body)); {
	case err != nil:
		writeError(w, http.StatusNotFound, err.Error())
	case result == report.Accepted:
		s.awaitDisk(r)
		acknowledge(w, nil)
	default:
		writeJSON(w, http.StatusOK, outcome{string(result)})
	}
}
