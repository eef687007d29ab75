package cluster

import (
	"encoding/json"
	"maps"
	"slices"

	clientv3 "go.etcd.io/etcd/client/v3"
)

const (
	formatVersion = 1 // of what is kept here, and in etcd
	memoryBucket  = "cluster"
)

// memory is what a node keeps of the cluster across a restart. Its keys are a stored format.
type memory struct {
	Version int `json:"version"`
	// Identity is empty until the node has seen a cluster.
	Identity string `json:"identity"`
	// Lease lets a node that restarts quickly carry on as the owner that it was.
	Lease clientv3.LeaseID `json:"lease"`
	Lines []string         `json:"lines"`
}

func (n *Node) recall() {
	data, ok := n.options.Store.Get(memoryBucket, "node/"+n.options.Name)
	if ok && (json.Unmarshal(data, &n.memory) != nil || n.memory.Version != formatVersion) {
		n.options.Log.Error("the stored place in the cluster cannot be read: starting as a new node")
		n.memory = memory{}
	}
	n.memory.Version = formatVersion
}

func (n *Node) remember() {
	n.options.Store.Put(memoryBucket, "node/"+n.options.Name, []byte(encode(n.memory)))
}

// serve puts the held lines in force. A node that is leaving remembers the
// lines that it had before, since it may be the only one to start again.
func (n *Node) serve() {
	lines := slices.Sorted(maps.Keys(n.held))
	n.options.Host.Serve(lines)
	if !n.leaving.Load() {
		n.memory.Lines = lines
		n.remember()
	}
	n.publishView()
}

// serveAlone keeps the lines that the node has, or had when it last ran. One
// that has never seen the cluster cannot know that any other exists.
func (n *Node) serveAlone() {
	before, recalled := maps.Clone(n.held), n.recalled()
	layout := n.layout.Load()
	for _, u := range layout.units {
		if names := slices.Concat(u, layout.before(u)); n.memory.Identity == "" || names.anyIn(n.held) || names.anyIn(recalled) {
			u.addTo(n.held)
		}
	}
	if !maps.Equal(before, n.held) || !n.started.reached() {
		n.serve()
	}
	n.publishView()
	n.started.reach()
}

// recalled returns, until the node has started, the lines that it had when it last ran.
func (n *Node) recalled() map[string]bool {
	lines := map[string]bool{}
	if !n.started.reached() {
		unit(n.memory.Lines).addTo(lines)
	}
	return lines
}

func encode[T memory | member | claim](record T) string {
	data, _ := json.Marshal(record) // text and numbers always encode
	return string(data)
}
