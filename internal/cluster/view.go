package cluster

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"

	clientv3 "go.etcd.io/etcd/client/v3"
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
	self    Member
	members []Member // by name
	lines   map[string]placement
	status  Status
}

type placement struct {
	owner            *Member
	local, contested bool
}

// Self returns this node.
func (n *Node) Self() Member { return n.view.Load().self }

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
func (n *Node) Contested(line string) bool {
	at := n.view.Load().lines[line]
	return at.local && (at.contested || !n.connected.Load())
}

// Status describes the cluster.
func (n *Node) Status() Status {
	status := n.view.Load().status
	status.Nodes = slices.Clone(status.Nodes)
	status.Connected, status.Unsaved = n.connected.Load(), n.options.Store.Backlog()
	return status
}

// Writes counts the changes of state that this node has written to etcd.
func (n *Node) Writes() uint64 { return n.replica.writes.Load() }

func (n *Node) publishView() {
	self, layout, vanished := n.self, n.layout.Load(), n.table.vanished()
	v := &view{self: self, lines: make(map[string]placement, layout.lines), status: Status{Node: self.Name}}
	up := map[string]*Member{self.Name: &self}
	for name, m := range n.table.members {
		up[name] = cmp.Or(up[name], &m.Member)
	}
	counts := map[string]int{}
	for _, u := range layout.units {
		owner, owned := n.table.owners[u.name()]
		if !owned {
			owner.Node = n.table.holder(layout.before(u))
		}
		ours := owner.Node == self.Name
		rivalled := slices.ContainsFunc(owner.Rivals, func(lease clientv3.LeaseID) bool { return slices.Contains(vanished, lease) })
		for _, line := range u {
			switch {
			case n.held[line]:
				v.lines[line] = placement{owner: &self, local: true, contested: !ours || rivalled}
				counts[self.Name]++
			case !ours && up[owner.Node] != nil:
				v.lines[line] = placement{owner: up[owner.Node]}
				counts[owner.Node]++
			default:
				v.status.Unowned++
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(up)) {
		v.members = append(v.members, *up[name])
		v.status.Nodes = append(v.status.Nodes, NodeStatus{Member: *up[name], Up: true, Leaving: n.table.members[name].Leaving, Lines: counts[name]})
	}
	for _, name := range slices.Sorted(maps.Keys(n.table.roster)) {
		if up[name] == nil {
			v.status.Nodes = append(v.status.Nodes, NodeStatus{Member: n.table.roster[name].Member})
		}
	}
	n.view.Store(v)
}
