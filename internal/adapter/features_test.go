package adapter_test

import (
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/policy"
)

func untilTone(r *rig.Rig, port int, tone policy.Tone) {
	r.T.Helper()
	r.Until("the port has "+string(tone)+" tone", func() bool { return r.Line().Status().Ports[port].Tone == tone })
}

func TestThreeWayCallByFlashThenTransfer(t *testing.T) {
	rig.Run(t, rig.Lobby+`
    ports: [{name: desk}]`, func(t *testing.T, r *rig.Rig) {
		desk := r.Attach("desk", false)
		first := r.CallFrom("0355550123")
		r.Await(exchange.PortRinging, "desk")
		desk.PickUp()
		r.AwaitAnswer(first)

		desk.Flash()
		untilTone(r, 0, policy.DialTone)
		desk.Keys("2001#")
		second := r.AnswerNext("2001")
		r.Converse(desk, second)

		desk.Flash()
		first.Say(audiocheck.Tone(rig.MessageHz))
		r.Hears(desk.Heard(), rig.MessageHz)
		r.Hears(second.Heard(), rig.MessageHz)

		desk.HangUp()
		r.Await(exchange.PortHungUp, "desk")
		r.Converse(first, second)
		first.HangUp()
		r.AwaitEnd(second)
	})
}

func TestForwardingByCodeSurvivesARestartAndStopsInTheWindow(t *testing.T) {
	rig.Run(t, rig.Lobby+`
    local_codes: true
    ports: [{name: desk}]`, func(t *testing.T, r *rig.Rig) {
		desk := r.Attach("desk", false)
		desk.PickUp()
		desk.Keys("*722001#")
		r.Hears(desk.Heard(), 800)
		r.Restart()

		caller := r.CallFrom("0355550123")
		target := r.AnswerNext("2001")
		r.AwaitAnswer(caller)
		r.Converse(caller, target)
		target.HangUp()
		r.AwaitEnd(caller)

		r.Attach("desk", false)
		r.Rehearse("")
		r.CallFrom("0355550123")
		r.Await(exchange.PortRinging, "desk")
	})
}
