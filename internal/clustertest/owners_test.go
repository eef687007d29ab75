//go:build cluster && linux

package clustertest

import (
	"fmt"
	"regexp"
	"time"
)

// surveyPause keeps the polling from starving the nodes.
const surveyPause = 50 * time.Millisecond

var lineUp = regexp.MustCompile(`(?m)^ata_line_up\{line="(\w+)"\} 1$`)

// survey asks each running node which lines it has in service, and so registered.
// Metrics are a node's own word, so they also show a line that has two owners.
func (s *site) survey() map[string][]*node {
	time.Sleep(surveyPause)
	owners := map[string][]*node{}
	for _, n := range s.nodes {
		if !n.running() {
			continue
		}
		metrics, _ := s.get(n.api.URL + "/metrics") // a node that is closing serves nothing
		for _, match := range lineUp.FindAllStringSubmatch(metrics, -1) {
			owners[match[1]] = append(owners[match[1]], n)
		}
	}
	return owners
}

func (n *node) String() string { return n.name }

// awaitOwners waits until a line has exactly so many owners.
func (s *site) awaitOwners(line string, count int) (owners []*node) {
	s.t.Helper()
	eventually(s.t, fmt.Sprintf("%s to have %d owners", line, count), func() error {
		if owners = s.survey()[line]; len(owners) != count {
			return fmt.Errorf("it has %v", owners)
		}
		return nil
	})
	return owners
}

func (s *site) owner(line string) *node {
	s.t.Helper()
	return s.awaitOwners(line, 1)[0]
}

// awaitSpread waits until each line has one owner, and these nodes have equal shares.
func (s *site) awaitSpread(nodes ...*node) {
	s.t.Helper()
	eventually(s.t, "an even spread", func() error {
		owners, shares := s.survey(), map[*node]int{}
		for _, line := range s.lines {
			if len(owners[line]) != 1 {
				return fmt.Errorf("the owners are %v", owners)
			}
			shares[owners[line][0]]++
		}
		for _, n := range nodes {
			if shares[n] != len(s.lines)/len(nodes) {
				return fmt.Errorf("the owners are %v", owners)
			}
		}
		return nil
	})
}
