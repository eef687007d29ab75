package api

import "net/http"

// Reloaded is the outcome of reading the configuration again.
type Reloaded struct {
	// Waiting lists the changes that follow once a line or a phone is idle.
	Waiting []string `json:"waiting"`
	// RestartNeeded lists the changed keys that only a restart applies.
	RestartNeeded []string `json:"restart_needed"`
}

func (s *server) reload(w http.ResponseWriter, _ *http.Request) {
	outcome, err := s.Reload()
	if err != nil {
		writeError(w, http.StatusBadRequest, err.Error())
		return
	}
	writeJSON(w, http.StatusOK, outcome)
}
