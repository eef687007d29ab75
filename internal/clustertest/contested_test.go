//go:build cluster && linux

package clustertest

import (
	"context"
	"testing"
	"time"

	"github.com/ata/ata/sip"
)

// Either owner's answering machine could take a call that the other's phone should have.
func TestTwoOwnersWithoutAPhoneDoNotAnswer(t *testing.T) {
	const longerThanARing = 8 * time.Second
	s := startSite(t, 8)
	owner := s.owner(lobby)
	rest := s.except(owner)
	neighbour := sip.Identity{Number: "0355550177"}
	machineAnswers := func() {
		call := s.centre.DialUser(lobby, neighbour)
		_, err := call.WaitAnswered(s.soon())
		must(t, "calling the answering machine", err)
		s.hangUp(call)
	}
	machineAnswers()

	heal := owner.partition(s.etcd, rest[0].machine, rest[1].machine)
	s.awaitOwners(lobby, 2)
	call := s.centre.DialUser(lobby, neighbour)
	ringing, cancel := context.WithTimeout(t.Context(), longerThanARing)
	defer cancel()
	if _, err := call.WaitAnswered(ringing); err == nil {
		t.Fatal("an owner with no phone answered")
	}
	call.HangUp()

	heal()
	s.awaitSpread(s.nodes...)
	machineAnswers()
}
