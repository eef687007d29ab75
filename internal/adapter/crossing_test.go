package adapter_test

import (
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
)

func TestACallbackOutlivesAByeThatCrossesIt(t *testing.T) {
	rig.Run(t, rig.Lobby+sipPorts, func(t *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		leg := desk.Dial("119")
		call := r.AnswerNext("119")
		r.Converse(call, leg)
		call.HangUp()
		r.Await(exchange.CallEnded, "")

		callback := r.CallFrom("119")
		r.Pass(500 * time.Microsecond) // half of the way to the adapter
		leg.HangUp()
		r.Converse(callback, desk.Rings().Accept())
	})
}

func TestASIPPhoneThatDialsItsCallAgainGetsItOnTheNewLeg(t *testing.T) {
	const oneChannel = `
    channels: 1
    emergency: {report: {to: 119, message: message.wav}}`
	rig.Run(t, rig.Lobby+oneChannel+sipPorts, func(t *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		r.Press()
		call := r.AnswerNext("119")
		r.Converse(call, desk.Dial("119"))
		r.Converse(call, desk.Dial("119")) // as after a power cut, in which it forgot the first
	})
}
