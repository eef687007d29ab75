package adapter_test

import (
	"testing"
	"time"

	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

// forEachNumberForm runs a test for each way to list a number, with each caller that is it and one that is not.
func forEachNumberForm(t *testing.T, file func(listed string) string, test func(r *rig.Rig, caller string, same bool)) {
	t.Helper()
	for _, listed := range []string{"090-5555-0123", "+81 90 5555 0123", "819055550123"} {
		for _, caller := range []string{relative, "+819055550123", "819055550123", "+19055550123"} {
			t.Run(listed+" and "+caller, func(t *testing.T) {
				rig.Run(t, rig.Lobby+"\n    ports: [{name: hall}]\n    "+file(`["`+listed+`"]`), func(_ *testing.T, r *rig.Rig) {
					test(r, caller, caller != "+19055550123")
				})
			})
		}
	}
}

func TestADistinctiveRingKnowsEveryFormOfItsNumber(t *testing.T) {
	file := func(listed string) string { return "rings: [{from: " + listed + ", ring: 300/1900}]" }
	forEachNumberForm(t, file, func(r *rig.Rig, caller string, same bool) {
		hall := r.Attach("hall", false)
		r.CallFrom(caller)
		on, off := hall.Await(phoneport.BellOn), hall.Await(phoneport.BellOff)
		if rang := time.Duration(off.At-on.At) * time.Second / media.SampleRate; (rang < 500*time.Millisecond) != same {
			r.T.Errorf("the bell rang for %v", rang)
		}
	})
}

func TestRemoteControlKnowsEveryFormOfItsNumber(t *testing.T) {
	file := func(listed string) string { return "remote: {from: " + listed + ", pin: 97531086, answer_after: 0s}" }
	forEachNumberForm(t, file, func(r *rig.Rig, caller string, same bool) {
		r.Attach("hall", false)
		call := r.CallFrom(caller)
		if same {
			r.Hears(call.Heard(), promptHz)
		} else {
			r.StillRings(call, 2*time.Second)
		}
	})
}

func TestACallbackIsMarkedByEveryFormOfItsNumber(t *testing.T) {
	file := func(listed string) string { return "emergency: {callback: {from: " + listed + "}}" }
	forEachNumberForm(t, file, func(r *rig.Rig, caller string, same bool) {
		r.Rehearse("")
		hall := r.Attach("hall", false)
		hall.PickUp()
		call := r.CallFrom(caller)
		if same {
			r.Converse(call, hall)
		} else {
			r.StillRings(call, 2*time.Second)
		}
	})
}
