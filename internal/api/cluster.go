package api

import (
	"cmp"
	"net/http"
	"sync/atomic"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/internal/peer"
)

// Cluster is the other nodes, and the lines that all share.
type Cluster struct {
	*peer.Client
	plan atomic.Pointer[plan]
}

// plan is every configured line, whichever node has it.
type plan struct {
	lines   []exchange.LineStatus
	byName  map[string]exchange.LineStatus
	lineOf  map[string]string // by port
	renamed func(former string) string
}

// NewCluster returns a cluster with no lines.
func NewCluster(client *peer.Client) *Cluster {
	c := &Cluster{Client: client}
	c.Configure(nil, nil)
	return c
}

// Configure takes every line of the file, as it is shown while no node answers for it.
// renamed, if set, gives the present name for a former one, or "".
func (c *Cluster) Configure(lines []exchange.LineStatus, renamed func(former string) string) {
	p := &plan{lines, map[string]exchange.LineStatus{}, map[string]string{}, renamed}
	for _, line := range lines {
		p.byName[line.Name] = line
		for _, port := range line.Ports {
			p.lineOf[port.Name] = line.Name
		}
	}
	c.plan.Store(p)
}

// LineOf returns the line of a port, or "".
func (c *Cluster) LineOf(port string) string { return c.plan.Load().lineOf[port] }

func (c *Cluster) has(line string) bool {
	_, found := c.plan.Load().byName[line]
	return found
}

// presentName returns the name by which the owner of a line is found.
func (c *Cluster) presentName(line string) string {
	if c == nil || c.has(line) {
		return line
	}
	if renamed := c.plan.Load().renamed; renamed != nil {
		return cmp.Or(renamed(line), line)
	}
	return line
}

// fromNode reports whether a request claims to be another node's. Once it is admitted, it is.
func (s *server) fromNode(r *http.Request) bool {
	return s.Cluster != nil && r.Header.Get(peer.Header) != ""
}

// forCluster reports whether a request is about every node, and not this one alone.
func (s *server) forCluster(r *http.Request) bool { return s.Cluster != nil && !s.fromNode(r) }

// onlyNodes guards the routes that nodes keep among themselves.
func (s *server) onlyNodes(handle http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if s.admitNode(w, r) {
			handle(w, r)
		}
	}
}

func (s *server) admitNode(w http.ResponseWriter, r *http.Request) bool {
	return s.try(w, r, bearer(r), s.Cluster.Token(), "the nodes do not share one cluster.secret")
}

const countPath = "/node/v1/lines"

// addNodeRoutes adds what only nodes ask of each other, which is no part of the public API.
func (s *server) addNodeRoutes(mux *http.ServeMux) {
	if s.Cluster != nil {
		mux.Handle("GET "+countPath, s.onlyNodes(s.countLines))
		mux.Handle("GET "+paging.TrunkPath, s.onlyNodes(s.pageTrunk))
	}
}
