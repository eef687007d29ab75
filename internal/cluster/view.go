package cluster

import (
	"net/netip"
	"slices"
)

// Member is a node as the others reach it. Its keys are a stored format.
type Member struct {
	Name string         `json:"name"`
	HTTP string         `json:"http"` // a URL with no path
	SIP  netip.AddrPort `json:"sip"`
}

// Status is the cluster as one node knows it.
type Status struct {
	Node string `json:"node"`
	// Connected is false while etcd is out of reach; the rest is then the last that was known.
	Connected bool `json:"connected"`
	// Unsaved counts the changes that etcd does not have yet.
	Unsaved int          `json:"unsaved"`
	Nodes   []NodeStatus `json:"nodes"`
	// Unowned counts the lines that no node has.
	Unowned int `json:"unowned"`
}

// NodeStatus describes a node that is up, or one that vanished and has not returned.
type NodeStatus struct {
	Member
	Up      bool `json:"up"`
	Leaving bool `json:"leaving,omitempty"`
	Lines   int  `json:"lines"`
}

// view is what a node knows at one moment. It never changes once published.
type view struct {
	members []Member // by name
	lines   map[string]placement
	status  Status
}

type placement struct {
	owner            *Member
	local, contested bool
}

// Self returns this node.
func (n *Node) Self() Member { return n.self }

// Members returns the nodes that are up, this one included, by name.
func (n *Node) Members() []Member { return slices.Clone(n.view.Load().members) }

// Owner returns who serves a line. A line that is served here is local, whoever
// else has it. One that is between owners, or not configured, is not known.
func (n *Node) Owner(line string) (m Member, local, known bool) {
	at, known := n.view.Load().lines[line]
	if !known {
		return Member{}, false, false
	}
	return *at.owner, at.local, true
}

// Contested reports whether another node may be serving a local line too.
func (n *Node) Contested(line string) bool { return n.view.Load().lines[line].contested }

// Status describes the cluster.
func (n *Node) Status() Status {
	status := n.view.Load().status
	status.Nodes = slices.Clone(status.Nodes)
	return status
}
