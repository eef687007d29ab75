//go:build cluster && linux

package clustertest

import "testing"

func TestEmergencyCallIsDialledAgainAfterTheOwnerDies(t *testing.T) {
	s := startSite(t, 3)
	owner := s.owner(lobby)
	desk := s.lift("desk", s.except(owner)[0])
	s.hear("dial tone", &desk.ear, dialHz)
	must(t, "dialling", desk.Dial(centreNumber))
	s.talk(s.answer(), desk)

	owner.die()
	s.talk(s.answer(), desk)
}
