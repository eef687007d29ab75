package cluster

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"
)

// unit is lines that stay together, in order. The first gives it its name.
type unit []string

func (u unit) name() string { return u[0] }

func (u unit) anyIn(set map[string]bool) bool {
	return slices.ContainsFunc(u, func(line string) bool { return set[line] })
}

func (u unit) allIn(set map[string]bool) bool {
	return !slices.ContainsFunc(u, func(line string) bool { return !set[line] })
}

func (u unit) addTo(set map[string]bool) {
	for _, line := range u {
		set[line] = true
	}
}

// layout is the configured units, in an order that the file's does not affect.
type layout struct {
	units  []unit // the largest first
	lines  int
	digest string // equal on nodes that have the same units
	// former has the last name of each renamed line, by its present one.
	former map[string]string
}

// before returns a unit as it was before its lines were renamed, or nil if none was.
func (l *layout) before(u unit) unit {
	if !slices.ContainsFunc(u, func(line string) bool { return l.former[line] != "" }) {
		return nil
	}
	was := make(unit, len(u))
	for i, line := range u {
		was[i] = cmp.Or(l.former[line], line)
	}
	slices.Sort(was)
	return was
}

func newLayout(groups [][]string) *layout {
	l := new(layout)
	for _, lines := range groups {
		l.units = append(l.units, slices.Sorted(slices.Values(lines)))
		l.lines += len(lines)
	}
	slices.SortFunc(l.units, func(a, b unit) int {
		if len(a) != len(b) {
			return len(b) - len(a)
		}
		return strings.Compare(a.name(), b.name())
	})
	sum := sha256.New()
	for _, u := range l.units {
		sum.Write([]byte(strings.Join(u, " ") + "\n"))
	}
	l.digest = hex.EncodeToString(sum.Sum(nil)[:8])
	return l
}

// assign names the node that should have each unit: by rendezvous hashing, the
// one that ranks highest for it among those with less than an even share. Every
// node works out the same answer, and a change of nodes moves little else.
func (l *layout) assign(nodes []string) map[string]string {
	if len(nodes) == 0 {
		return nil
	}
	share := (l.lines + len(nodes) - 1) / len(nodes)
	load, assigned := map[string]int{}, make(map[string]string, len(l.units))
	for _, u := range l.units {
		best, highest := "", uint64(0)
		for _, node := range nodes {
			if r := rank(node, u.name()); load[node] < share && r >= highest {
				best, highest = node, r
			}
		}
		assigned[u.name()] = best
		load[best] += len(u)
	}
	return assigned
}

func rank(node, unit string) uint64 {
	sum := sha256.Sum256([]byte(node + "/" + unit))
	return binary.BigEndian.Uint64(sum[:])
}
