// Package cluster shares lines among nodes, through etcd.
package cluster

import "sync/atomic"

// Node is this adapter's part in a cluster. Its questions never wait.
type Node struct {
	self Member
	view atomic.Pointer[view]
}
