package cluster

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	clientv3 "go.etcd.io/etcd/client/v3"
)

// keyspace is the prefix of a cluster's keys.
type keyspace string

// The kinds of key; the package's comment describes them.
const (
	identityKey = "identity"
	memberKeys  = "members"
	rosterKeys  = "roster"
	ownerKeys   = "owners"
	stateKeys   = "state"
)

func (k keyspace) of(parts ...string) string { return string(k) + strings.Join(parts, "/") }

func (k keyspace) split(key []byte) (kind, name string) {
	kind, name, _ = strings.Cut(strings.TrimPrefix(string(key), string(k)), "/")
	return kind, name
}

// member is a node's record. Its keys are a stored format.
type member struct {
	Member
	Lease   clientv3.LeaseID `json:"lease"`
	Layout  string           `json:"layout"`
	Leaving bool             `json:"leaving,omitempty"`
}

// claim is the record of a unit's owner. Its keys are a stored format.
type claim struct {
	Node string `json:"node"`
	// Rivals are the leases of the nodes that had vanished when the unit was
	// claimed. Any of them may be cut off rather than dead, and still serve it.
	Rivals []clientv3.LeaseID `json:"rivals,omitempty"`
}

// table is the node's copy of who is up and who owns what.
type table struct {
	members, roster map[string]member
	owners          map[string]claim
}

func newTable() table {
	return table{members: map[string]member{}, roster: map[string]member{}, owners: map[string]claim{}}
}

// set takes a key's value, which is nil if it was deleted.
func (t table) set(kind, name string, value []byte) error {
	switch kind {
	case memberKeys:
		return decodeInto(t.members, name, value)
	case rosterKeys:
		return decodeInto(t.roster, name, value)
	case ownerKeys:
		return decodeInto(t.owners, name, value)
	}
	return nil
}

func decodeInto[T member | claim](records map[string]T, name string, value []byte) error {
	delete(records, name)
	if value == nil {
		return nil
	}
	var record T
	if err := json.Unmarshal(value, &record); err != nil {
		return fmt.Errorf("the record of %.64q cannot be read: %w", name, err)
	}
	records[name] = record
	return nil
}

// vanished lists the leases that ran out, and whose nodes have not been seen since.
func (t table) vanished() (leases []clientv3.LeaseID) {
	for name, m := range t.roster {
		if _, up := t.members[name]; !up {
			leases = append(leases, m.Lease)
		}
	}
	return leases
}

// staying names the nodes that may be given lines.
func (t table) staying() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(t.members)), func(name string) bool { return t.members[name].Leaving })
}

// holder returns the node that has claimed a unit, or "" if none has or the unit is nil.
func (t table) holder(u unit) string {
	if u == nil {
		return ""
	}
	return t.owners[u.name()].Node
}
