package api

import (
	"net/http"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/report"
)

func (s *server) press(w http.ResponseWriter, r *http.Request, _ *exchange.Line) {
	if _, ok := readJSON[struct{}](w, r); ok {
		acknowledge(w, s.Reporter.Press(r.PathValue("line")))
	}
}

type button struct {
	Destinations []report.Target `json:"destinations"`
}

func (s *server) describeButton(w http.ResponseWriter, r *http.Request, _ *exchange.Line) {
	if targets, err := s.Reporter.ButtonTargets(r.PathValue("line")); err != nil {
		writeError(w, http.StatusNotFound, err.Error())
	} else {
		writeJSON(w, http.StatusOK, button{targets})
	}
}

func (s *server) cancelReport(w http.ResponseWriter, r *http.Request, line *exchange.Line) {
	if s.Reporter.Cancel(r.PathValue("line")) != nil {
		line.CancelReport() // a line on its way out of the configuration
	}
	writeJSON(w, http.StatusOK, outcome{"cancelled"})
}

type signal struct {
	Detail string `json:"detail"`
}

func (s *server) sense(w http.ResponseWriter, r *http.Request, _ *exchange.Line) {
	body, ok := readJSON[signal](w, r)
	if !ok {
		return
	}
	switch result, err := s.Reporter.Sense(r.PathValue("line"), r.PathValue("sensor"), report.Cause(body)); {
	case err != nil:
		writeError(w, http.StatusNotFound, err.Error())
	case result == report.Accepted:
		acknowledge(w, nil)
	default:
		writeJSON(w, http.StatusOK, outcome{string(result)})
	}
}
