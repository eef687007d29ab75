//go:build cluster && linux

package clustertest

import (
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
)

func TestCallbackAfterTheOwnerDies(t *testing.T) {
	s := startSite(t, 1)
	owner := s.owner(lobby)
	survivors := s.except(owner)
	red := s.lift("red", survivors[0])
	s.report(survivors[1])
	s.awaitCopied("state/" + exchange.WindowBucket + "/" + lobby)

	died := owner.die()
	s.owner(lobby)
	t.Logf("registered again %v after the death", time.Since(died).Round(10*time.Millisecond))
	call := s.callBack(red)
	t.Logf("talking %v after the death", time.Since(died).Round(10*time.Millisecond))
	s.hangUp(call)
	s.awaitSpread(survivors...)
}

func TestReportIsRepeatedAfterTheOwnerDies(t *testing.T) {
	s := startSite(t, 2)
	owner := s.owner(lobby)
	s.press(owner)
	s.hear("the message", s.answer().Heard(), messageHz)

	owner.die()
	again := s.answer()
	s.hear("the repeated message", again.Heard(), messageHz)
	s.hangUp(again)
	s.callBack(s.lift("red", s.except(owner)[0]))
}
