package api

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/records"
)

const (
	defaultCalls = "100"
	maxCalls     = 2 * records.Limit
)

type callList struct {
	Calls []exchange.Record `json:"calls"`
}

func (s *server) calls(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	limit, err := strconv.Atoi(cmp.Or(query.Get("limit"), defaultCalls))
	if err != nil || limit < 1 || limit > maxCalls {
		writeError(w, http.StatusBadRequest, fmt.Sprintf("limit must be a number from 1 to %d", maxCalls))
		return
	}
	line := query.Get("line")
	calls := s.latestCalls(r, line, limit)
	// A line that is no longer configured may still have a history.
	if _, known := s.Exchange.Line(line); line != "" && !known && s.isOurs(line) && len(calls) == 0 {
		writeError(w, http.StatusNotFound, fmt.Sprintf("there is no line named %.80q", line))
		return
	}
	switch query.Get("format") {
	case "", "json":
		writeJSON(w, http.StatusOK, callList{calls})
	case "csv":
		w.Header().Set("Content-Type", "text/csv; charset=utf-8")
		w.Header().Set("Content-Disposition", `attachment; filename="calls.csv"`)
		w.Header().Set("Cache-Control", "no-store")
		_ = records.WriteCSV(w, calls) // fails only if the client has gone
	default:
		writeError(w, http.StatusBadRequest, "format must be json or csv")
	}
}

// latestCalls asks every node, as a record stays where its call was.
func (s *server) latestCalls(r *http.Request, line string, limit int) []exchange.Record {
	calls := s.Records.Latest(line, limit)
	if !s.forCluster(r) {
		return calls
	}
	asJSON := r.Clone(r.Context())
	asJSON.URL.RawQuery = url.Values{"line": {line}, "limit": {strconv.Itoa(limit)}}.Encode()
	for _, answer := range askOthers[callList](s, asJSON) {
		calls = append(calls, answer.Body.Calls...)
	}
	slices.SortStableFunc(calls, func(a, b exchange.Record) int { return b.Ended.Compare(a.Ended) })
	return calls[:min(limit, len(calls))]
}
