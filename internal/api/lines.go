package api

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/policy"
)

// onLine finds the line that a route names. One that was renamed in an emergency
// answers to its old name too.
func (s *server) onLine(handle func(http.ResponseWriter, *http.Request, *exchange.Line)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		line, ok := s.Exchange.Resolve(r.PathValue("line"))
		if !ok {
			writeError(w, http.StatusNotFound, fmt.Sprintf("there is no line named %.64q", r.PathValue("line")))
			return
		}
		handle(w, r, line)
	}
}

// lineID is the ID of the line that a route names, or "" if there is none.
func (s *server) lineID(r *http.Request) string {
	if line, ok := s.Exchange.Resolve(r.PathValue("line")); ok {
		return line.ID()
	}
	return ""
}

type rehearsal struct {
	To string `json:"to"`
}

func rehearse(w http.ResponseWriter, r *http.Request, line *exchange.Line) {
	body, ok := readJSON[rehearsal](w, r)
	if !ok {
		return
	}
	// Punctuation goes first, so that 1-1-9 is known for the emergency number that it is.
	var to config.Number
	if err := to.UnmarshalText([]byte(body.To)); err != nil && body.To != "" {
		writeError(w, http.StatusBadRequest, fmt.Sprintf("%.64q %v", body.To, err))
		return
	}
	acknowledge(w, line.Rehearse(string(to)))
}

func closeWindow(w http.ResponseWriter, _ *http.Request, line *exchange.Line) {
	if err := line.CloseWindow(); err != nil {
		writeRefusal(w, err)
		return
	}
	writeJSON(w, http.StatusOK, outcome{"closed"})
}

// acknowledge answers a request whose call goes on after the answer.
func acknowledge(w http.ResponseWriter, err error) {
	if err != nil {
		writeRefusal(w, err)
		return
	}
	writeJSON(w, http.StatusAccepted, outcome{"accepted"})
}

func writeRefusal(w http.ResponseWriter, err error) {
	switch {
	case errors.Is(err, policy.ErrEmergencyNumber):
		writeError(w, http.StatusBadRequest, err.Error())
	case errors.Is(err, exchange.ErrNoReport), errors.Is(err, policy.ErrBusy):
		writeError(w, http.StatusConflict, err.Error())
	default:
		writeError(w, http.StatusServiceUnavailable, err.Error())
	}
}
