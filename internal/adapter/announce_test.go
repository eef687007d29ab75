package adapter_test

import (
	"slices"
	"testing"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
)

func TestWaitingCallerIsShownAndSpeechReturns(t *testing.T) {
	r := start(t, "\n    ports: [{name: desk, caller_id: true}]")
	desk := r.attach("desk", true)
	desk.lift()
	desk.dial("0355550111#")
	first := r.answerNext("0355550111")
	r.converse(first, desk)

	r.callFrom("0355550122")
	if shown := desk.await(phoneport.ShowedCaller).Caller; shown.Number != "0355550122" || !shown.Waiting {
		t.Errorf("the display shows %+v", shown)
	}
	r.converse(first, desk)
}

func TestCallerIDNeverCutsIntoACallback(t *testing.T) {
	r := start(t, "\n    ports: [{name: desk, role: dedicated, caller_id: true}]")
	desk := r.attach("desk", true)
	r.rehearse("")
	desk.lift()
	first := r.callFrom("119")
	r.converse(first, desk)

	r.callFrom("110")
	r.until("the second call waits", func() bool { return r.line().Status().Ports[0].Tone == policy.CallWaitingTone })
	desk.ear.Reset()
	r.until("caller ID would be over", func() bool { return len(desk.ear.Samples()) > 2*media.SampleRate })
	if got := desk.events(); slices.Contains(got, phoneport.ShowedCaller) {
		t.Errorf("the phone noticed %v", got)
	}
}

func TestRuleRingWinsOverThePortsRing(t *testing.T) {
	t.Parallel()
	// The region's first stroke lasts 2 s.
	for from, stroke := range map[string]int64{"2025550111": 200, "2025550122": 1100} {
		t.Run(from, func(t *testing.T) {
			r := start(t, `
    rings: [{from: ["2025550111"], ring: 200/4000}]
    ports: [{name: desk, ring: 1100/4000}]
region: us`)
			desk := r.attach("desk", false)
			r.callFrom(from)
			on, off := desk.await(phoneport.BellOn), desk.await(phoneport.BellOff)
			if got := (off.At - on.At) * 1000 / media.SampleRate; got < stroke-400 || got > stroke+400 {
				t.Errorf("the bell rang for %d ms, want %d", got, stroke)
			}
		})
	}
}

func TestStrategiesConnectOnADoubleRing(t *testing.T) {
	t.Parallel()
	for _, strategy := range []string{"fast", "display", "wait"} {
		t.Run(strategy, func(t *testing.T) {
			r := start(t, redAndDesk+"    emergency: {callback: {strategy: "+strategy+"}}\nregion: uk")
			red := r.attach("red", false)
			r.attach("desk", true)
			r.rehearse("")
			red.lift()
			call := r.callFrom("999")
			r.await(exchange.PortConnected, "red")
			r.converse(call, red)
		})
	}
}
