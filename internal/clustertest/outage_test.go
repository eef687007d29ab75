//go:build cluster && linux

package clustertest

import (
	"fmt"
	"syscall"
	"testing"
	"time"
)

// longerThanALease is how long an outage lasts, so that every node must notice it.
const longerThanALease = 5 * time.Second

// The owner keeps the telephone and the centre, and loses etcd and its peers.
func TestCallbackInAPartitionOutlivesItsHealing(t *testing.T) {
	s := startSite(t, 4)
	owner := s.owner(lobby)
	rest := s.except(owner)
	red := s.lift("red", owner)
	s.report(owner)
	s.awaitCopied()

	heal := owner.partition(s.etcd, rest[0].machine, rest[1].machine)
	s.awaitOwners(lobby, 2)
	call := s.callBack(red)

	heal()
	time.Sleep(longerThanALease)
	s.talk(call, red)
	s.hangUp(call)
	red.Close()
	s.awaitSpread(s.nodes...)
	s.callBack(s.lift("red", rest[0]))
}

func TestStoryWithoutEtcd(t *testing.T) {
	s := startSite(t, 5)
	rest := s.except(s.owner(lobby))
	s.etcd.signal(syscall.SIGKILL)
	time.Sleep(longerThanALease)

	s.awaitSpread(s.nodes...)
	red := s.lift("red", rest[0])
	s.report(rest[1])
	call := s.callBack(red)

	s.startEtcd()
	time.Sleep(longerThanALease)
	s.talk(call, red)
	s.hangUp(call)
	red.Close()
	s.awaitSpread(s.nodes...)
}

// Only the stored window lets the callback reach a lifted handset.
func TestNodeThatStartsAloneKeepsItsWindow(t *testing.T) {
	s := startSite(t, 6)
	owner := s.owner(lobby)
	s.report(owner)
	s.awaitCopied()
	s.etcd.die()
	for _, n := range s.nodes {
		n.signal(syscall.SIGKILL)
	}

	s.start(owner)
	s.owner(lobby)
	s.callBack(s.lift("red", owner))
}

func TestRollingRestart(t *testing.T) {
	s := startSite(t, 7)
	s.report(s.nodes[0])
	for _, n := range s.nodes {
		entrance := s.except(n)[0]
		red := s.lift("red", entrance)
		call := s.callBack(red)
		n.signal(syscall.SIGTERM)
		eventually(t, n.name+" to hand its idle lines over", func() error {
			owners := s.survey()
			for _, line := range s.lines[1:] {
				if len(owners[line]) != 1 || owners[line][0] == n {
					return fmt.Errorf("the owners are %v", owners)
				}
			}
			return nil
		})
		s.talk(call, red)
		s.hangUp(call)
		n.awaitCleanExit()

		s.owner(lobby)
		s.hangUp(s.callBack(red))
		red.Close()
		s.start(n)
		s.awaitSpread(s.nodes...)
	}
}
