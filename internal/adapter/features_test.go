package adapter_test

import (
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/policy"
)

func (r *rig) untilTone(port int, tone policy.Tone) {
	r.t.Helper()
	r.until("the port has "+string(tone)+" tone", func() bool { return r.line().Status().Ports[port].Tone == tone })
}

func TestThreeWayCallByFlashThenTransfer(t *testing.T) {
	r := start(t, `
    ports: [{name: desk}]`)
	desk := r.attach("desk", false)
	first := r.callFrom("0355550123")
	r.await(exchange.PortRinging, "desk")
	desk.lift()
	r.awaitAnswer(first)

	desk.Flash()
	r.untilTone(0, policy.DialTone)
	desk.dial("2001#")
	second := r.answerNext("2001")
	r.converse(desk, second)

	desk.Flash()
	first.Say(audiocheck.Tone(messageHz))
	r.hears(desk.Heard(), messageHz)
	r.hears(second.Heard(), messageHz)

	desk.HangUp()
	r.await(exchange.PortHungUp, "desk")
	r.converse(first, second)
	first.HangUp()
	r.awaitEnd(second)
}

func TestForwardingByCodeSurvivesARestartAndStopsInTheWindow(t *testing.T) {
	r := start(t, `
    local_codes: true
    ports: [{name: desk}]`)
	desk := r.attach("desk", false)
	desk.lift()
	desk.dial("*722001#")
	r.hears(desk.Heard(), 800)
	r.restart()

	caller := r.callFrom("0355550123")
	target := r.answerNext("2001")
	r.awaitAnswer(caller)
	r.converse(caller, target)
	target.HangUp()
	r.awaitEnd(caller)

	r.attach("desk", false)
	r.rehearse("")
	r.callFrom("0355550123")
	r.await(exchange.PortRinging, "desk")
}
