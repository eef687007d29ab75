package api

import (
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/ata/ata/internal/scope"
)

func (s *server) scope(w http.ResponseWriter, r *http.Request) {
	timeline, ok := s.Exchange.Scope().Timeline(r.PathValue("id"))
	if !ok {
		if found := askOthers[json.RawMessage](s, r); len(found) > 0 {
			writeJSON(w, http.StatusOK, found[0].Body)
			return
		}
		writeError(w, http.StatusNotFound, fmt.Sprintf(
			"there is no scope of a call %.80q: only live calls and the last %d since the adapter started have one", r.PathValue("id"), scope.Kept))
		return
	}
	writeJSON(w, http.StatusOK, timeline)
}
