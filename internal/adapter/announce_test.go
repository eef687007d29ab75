package adapter_test

import (
	"slices"
	"testing"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
)

func TestWaitingCallerIsShownAndSpeechReturns(t *testing.T) {
	rig.Run(t, rig.Lobby+"\n    ports: [{name: desk, caller_id: true}]", func(t *testing.T, r *rig.Rig) {
		desk := r.Attach("desk", true)
		desk.PickUp()
		desk.Keys("0355550111#")
		first := r.AnswerNext("0355550111")
		r.Converse(first, desk)

		r.CallFrom("0355550122")
		if shown := desk.Await(phoneport.ShowedCaller).Caller; shown.Number != "0355550122" || !shown.Waiting {
			t.Errorf("the display shows %+v", shown)
		}
		r.Converse(first, desk)
	})
}

func TestCallerIDNeverCutsIntoACallback(t *testing.T) {
	rig.Run(t, rig.Lobby+"\n    ports: [{name: desk, role: dedicated, caller_id: true}]", func(t *testing.T, r *rig.Rig) {
		desk := r.Attach("desk", true)
		r.Rehearse("")
		desk.PickUp()
		first := r.CallFrom("119")
		r.Converse(first, desk)

		r.CallFrom("110")
		r.Until("the second call waits", func() bool { return r.Line().Status().Ports[0].Tone == policy.CallWaitingTone })
		desk.Heard().Reset()
		r.Until("caller ID would be over", func() bool { return len(desk.Heard().Samples()) > 2*media.SampleRate })
		if got := desk.Events(); slices.Contains(got, phoneport.ShowedCaller) {
			t.Errorf("the phone noticed %v", got)
		}
	})
}

func TestRuleRingWinsOverThePortsRing(t *testing.T) {
	// The region's first stroke lasts 2 s.
	for from, stroke := range map[string]int64{"2025550111": 200, "2025550122": 1100} {
		t.Run(from, func(t *testing.T) {
			rig.Run(t, rig.Lobby+`
    rings: [{from: ["2025550111"], ring: 200/4000}]
    ports: [{name: desk, ring: 1100/4000}]
region: us`, func(t *testing.T, r *rig.Rig) {
				desk := r.Attach("desk", false)
				r.CallFrom(from)
				on, off := desk.Await(phoneport.BellOn), desk.Await(phoneport.BellOff)
				if got := (off.At - on.At) * 1000 / media.SampleRate; got < stroke-400 || got > stroke+400 {
					t.Errorf("the bell rang for %d ms, want %d", got, stroke)
				}
			})
		})
	}
}

func TestStrategiesConnectOnADoubleRing(t *testing.T) {
	for _, strategy := range []string{"fast", "display", "wait"} {
		t.Run(strategy, func(t *testing.T) {
			rig.Run(t, rig.Lobby+redAndDesk+"    emergency: {callback: {strategy: "+strategy+"}}\nregion: uk", func(t *testing.T, r *rig.Rig) {
				red := r.Attach("red", false)
				r.Attach("desk", true)
				r.Rehearse("")
				red.PickUp()
				call := r.CallFrom("999")
				r.Await(exchange.PortConnected, "red")
				r.Converse(call, red)
			})
		})
	}
}
