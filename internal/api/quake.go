package api

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"

	"github.com/ata/ata/internal/quake"
	"github.com/ata/ata/internal/quake/announce"
)

func (s *server) quakeState(w http.ResponseWriter, _ *http.Request) {
	writeJSON(w, http.StatusOK, s.Quake.Overview())
}

func (s *server) takeQuake(w http.ResponseWriter, r *http.Request) {
	drill, err := isDrill(r.URL.RawQuery)
	if err != nil {
		writeError(w, http.StatusBadRequest, err.Error())
		return
	}
	_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(bodyTimeout))
	raw, err := io.ReadAll(io.LimitReader(r.Body, quake.MaxSize+1)) // the parser refuses the excess
	if err != nil {
		writeError(w, http.StatusBadRequest, "bad request body: "+err.Error())
		return
	}
	switch receipt, err := s.Quake.Accept(raw, drill); {
	case err == nil:
		s.spreadWarning(r, raw, drill)
		writeJSON(w, http.StatusOK, receipt)
	case errors.Is(err, announce.ErrOff):
		writeError(w, http.StatusConflict, err.Error())
	case errors.Is(err, quake.ErrTooLarge):
		writeError(w, http.StatusRequestEntityTooLarge, err.Error())
	default:
		writeError(w, http.StatusBadRequest, err.Error())
	}
}

// isDrill refuses every other query: a misspelt drill must not become a real warning.
func isDrill(query string) (bool, error) {
	values, err := url.ParseQuery(query)
	switch text := values.Encode(); {
	case err != nil:
	case text == "", text == "drill=false":
		return false, nil
	case text == "drill=true":
		return true, nil
	}
	return false, fmt.Errorf("the query %.40q must be empty, drill=true or drill=false", query)
}
