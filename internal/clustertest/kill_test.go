//go:build cluster && linux

package clustertest

import (
	"testing"
	"time"
)

func TestCallbackAfterTheOwnerDies(t *testing.T) {
	s := startSite(t, 1)
	owner := s.owner(lobby)
	survivors := s.except(owner)
	red := s.lift("red", survivors[0])
	s.report(survivors[1])
	s.awaitCopied()

	died := owner.die()
	s.owner(lobby)
	t.Logf("registered again %v after the death", time.Since(died).Round(10*time.Millisecond))
	call := s.callBack(red)
	t.Logf("talking %v after the death", time.Since(died).Round(10*time.Millisecond))
	s.hangUp(call)
	s.awaitSpread(survivors...)
}

// The phone must notice by itself that its socket has gone silent.
func TestCallbackAfterThePhonesOwnNodeDies(t *testing.T) {
	s := startSite(t, 9)
	owner := s.owner(lobby)
	red := s.lift("red", owner, s.except(owner)...)
	s.report(owner)
	s.awaitCopied()

	died := owner.die()
	s.owner(lobby)
	s.callBack(red)
	t.Logf("talking %v after the death", time.Since(died).Round(10*time.Millisecond))
}

func TestReportIsRepeatedAfterTheOwnerDies(t *testing.T) {
	s := startSite(t, 2)
	owner := s.owner(lobby)
	s.press(owner)
	s.hear("the message", s.answer().Heard(), messageHz)

	owner.die()
	again := s.answer()
	s.hearPass(again)
	s.hangUp(again)
	s.callBack(s.lift("red", s.except(owner)[0]))
}
