package api

import (
	"cmp"
	"context"
	"maps"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/peer"
	"github.com/ata/ata/internal/report"
)

// askOthers repeats a request that has no body at every other node, if it is about them all.
func askOthers[T any](s *server, r *http.Request) []peer.Answer[T] {
	if !s.forCluster(r) {
		return nil
	}
	answers := peer.AskAll[T](r.Context(), s.Cluster.Client, peer.Request{URI: r.URL.RequestURI()})
	return slices.DeleteFunc(answers, func(a peer.Answer[T]) bool { return a.Err != nil })
}

// widen adds the other nodes' lines to this one's.
func (s *server) widen(r *http.Request, own Status) Status {
	answers := append([]peer.Answer[Status]{{Node: s.Cluster.Self().Name, Body: own}}, askOthers[Status](s, r)...)
	whole := Status{Lines: []exchange.LineStatus{}, Reporting: []report.Reporting{}, Cluster: new(s.Cluster.Status())}
	found := map[string]exchange.LineStatus{}
	for _, answer := range answers {
		for _, line := range answer.Body.Lines {
			if rival, twice := found[line.Name]; !twice || activity(line) > activity(rival) {
				line.Node = answer.Node
				found[line.Name] = line
			}
		}
		whole.Pages = append(whole.Pages, answer.Body.Pages...)
	}
	for _, answer := range answers {
		for _, reporting := range answer.Body.Reporting {
			if found[reporting.Line].Node == answer.Node {
				whole.Reporting = append(whole.Reporting, reporting)
			}
		}
	}
	newestFirst(whole.Pages)
	names, some := r.URL.Query()["line"]
	for _, planned := range s.Cluster.plan.Load().lines {
		if line, ok := found[planned.Name]; ok {
			whole.Lines = append(whole.Lines, line)
			delete(found, planned.Name)
		} else if !some || slices.Contains(names, planned.Name) {
			whole.Lines = append(whole.Lines, s.unheardOf(planned))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(found)) { // those that have left this node's file
		whole.Lines = append(whole.Lines, found[name])
	}
	return whole
}

// activity chooses which to show of a line that has two owners.
func activity(line exchange.LineStatus) int {
	switch {
	case len(line.Calls) > 0:
		return 2
	case slices.ContainsFunc(line.Ports, func(p exchange.PortStatus) bool { return p.Attached }):
		return 1
	}
	return 0
}

func (s *server) unheardOf(line exchange.LineStatus) exchange.LineStatus {
	line.Reason = errNoOwner.Error()
	if owner, local, known := s.Cluster.Owner(line.Name); known && !local {
		line.Node, line.Reason = owner.Name, "node "+owner.Name+" does not answer for it"
	}
	return line
}

// lineCount is one node's part in the cluster's readiness.
type lineCount struct {
	Down  int `json:"down"`
	Total int `json:"total"`
}

func (s *server) countLines(w http.ResponseWriter, _ *http.Request) {
	down, total := s.Exchange.LinesDown()
	writeJSON(w, http.StatusOK, lineCount{down, total})
}

// recount is how long the other nodes' counts are kept, as anybody may ask for readiness.
const recount = 250 * time.Millisecond

type othersCount struct {
	mu    sync.Mutex
	at    time.Time
	count lineCount
}

// linesDown counts a line that no node answers for as down.
func (s *server) linesDown(ctx context.Context) (down, total int) {
	down, total = s.Exchange.LinesDown()
	if s.Cluster == nil {
		return down, total
	}
	others := s.countElsewhere(context.WithoutCancel(ctx))
	planned := len(s.Cluster.plan.Load().lines)
	missing := max(0, planned-total-others.Total)
	return down + others.Down + missing, cmp.Or(planned, total+others.Total)
}

func (s *server) countElsewhere(ctx context.Context) lineCount {
	kept := &s.elsewhere
	kept.mu.Lock()
	defer kept.mu.Unlock()
	if time.Since(kept.at) > recount {
		kept.count = lineCount{}
		for _, answer := range peer.AskAll[lineCount](ctx, s.Cluster.Client, peer.Request{URI: countPath}) {
			kept.count.Down += answer.Body.Down
			kept.count.Total += answer.Body.Total
		}
		kept.at = time.Now()
	}
	return kept.count
}
