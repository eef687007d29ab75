// Package cluster shares lines among nodes, through etcd.
//
// Under its prefix, etcd holds:
//
//	identity          tells this cluster's data from any that replaces it
//	members/NODE      a node that is up; on its lease
//	roster/NODE       the lease of a node that has not said goodbye
//	owners/UNIT       who serves a unit of lines; on that node's lease
//	state/BUCKET/KEY  a copy of the shared buckets of the store
//
// One goroutine watches all of it and decides. Nothing that a call needs waits
// for that goroutine, and losing etcd never takes a line out of service.
package cluster

import (
	"context"
	"crypto/tls"
	"log/slog"
	"sync/atomic"
	"time"

	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/store"
)

// The cluster's events. The comments say what Detail holds.
const (
	Joined     exchange.EventKind = "cluster.joined"
	NodeUp     exchange.EventKind = "node.up"     // its name
	NodeDown   exchange.EventKind = "node.down"   // its name
	LinesTaken exchange.EventKind = "lines.taken" // how many
	LinesGiven exchange.EventKind = "lines.given" // how many
)

// Host serves the lines. Its methods are called one at a time.
type Host interface {
	// Serve makes the lines in service the given ones.
	Serve(lines []string)
	// Release takes all of the lines out of service, or none if one is in use.
	// If another node serves them already, a lifted phone does not count as use.
	Release(lines []string, servedElsewhere bool) bool
	Publish(exchange.Event)
}

// Bucket is a part of the store that every node has a copy of.
type Bucket struct {
	// Merge settles two values that were written without knowledge of each
	// other. If it is nil, the node that finds the conflict keeps its own.
	Merge func(ours, theirs []byte) []byte
	// Changed, if set, is told of a key that another node has changed.
	Changed func(key string)
}

// Options describe a node.
type Options struct {
	Name string
	// Locate says how others reach this node. It is asked before each attempt to join.
	Locate func() (Member, error)

	Endpoints          []string
	Prefix             string
	TLS                *tls.Config
	Username, Password string
	Lease              time.Duration

	Store   *store.Store
	Buckets map[string]Bucket
	Host    Host
	Log     *slog.Logger
}

// Node is this adapter's part in a cluster. Its questions never wait.
type Node struct {
	options Options
	keys    keyspace
	replica *replica

	view      atomic.Pointer[view]
	layout    atomic.Pointer[layout]
	connected atomic.Bool
	leaving   atomic.Bool
	wake      chan struct{}

	started, left milestone
	stop          context.CancelFunc
	stopped       chan struct{}

	// The rest belongs to the node's goroutine.
	self   Member
	memory memory
	table  table
	held   map[string]bool // the lines in service here
	leased time.Time       // when the present lease was granted
}

// milestone is closed when something has happened for the first time.
type milestone chan struct{}

func (m milestone) reached() bool {
	select {
	case <-m:
		return true
	default:
		return false
	}
}

func (m milestone) reach() {
	if !m.reached() {
		close(m)
	}
}

// New returns a node that does nothing until Start, except note changes to the store.
func New(options Options) *Node {
	n := &Node{
		options: options, keys: keyspace("/" + options.Prefix + "/"), self: Member{Name: options.Name},
		wake: make(chan struct{}, 1), started: make(milestone), left: make(milestone), stopped: make(chan struct{}),
		table: newTable(), held: map[string]bool{},
	}
	n.replica = newReplica(options, n.keys)
	n.recall()
	n.SetUnits(nil, nil)
	n.publishView()
	return n
}

// SetUnits says which lines there are. The lines of a unit stay together.
// former gives the last name of each renamed line, which stays with its owner.
func (n *Node) SetUnits(units [][]string, former map[string]string) {
	l := newLayout(units)
	l.former = former
	n.layout.Store(l)
	n.nudge()
}

func (n *Node) nudge() {
	select {
	case n.wake <- struct{}{}:
	default:
	}
}

// Start returns once the node has joined, or has found etcd out of reach and
// put its last known lines into service.
func (n *Node) Start() {
	var ctx context.Context
	ctx, n.stop = context.WithCancel(context.Background())
	go func() {
		defer close(n.stopped)
		n.run(ctx)
	}()
	<-n.started
}

// Leave hands the idle lines to other nodes, and returns when that is done or
// cannot be. Lines that are in use follow as they become idle.
func (n *Node) Leave(ctx context.Context) {
	n.leaving.Store(true)
	n.nudge()
	select {
	case <-n.left:
	case <-ctx.Done():
	}
}

// Close saves the state and gives up the lease. The host must have stopped its lines.
func (n *Node) Close() {
	if n.stop != nil {
		n.stop()
		<-n.stopped
	}
}

func (n *Node) lease() clientv3.LeaseID { return n.memory.Lease }

func (n *Node) announce(kind exchange.EventKind, detail string) {
	n.options.Host.Publish(exchange.Event{Kind: kind, Detail: detail})
}
