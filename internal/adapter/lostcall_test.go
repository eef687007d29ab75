package adapter_test

import (
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
)

func awaitAlarm(r *rig.Rig, text string) {
	r.T.Helper()
	r.Until("an alarm says "+text, func() bool {
		_, ok := r.Warnings.Take(func(line string) bool { return strings.Contains(line, text) })
		return ok
	})
}

func TestCrashInTheCentresCallbackRaisesAnAlarm(t *testing.T) {
	rig.Run(t, rig.Lobby+"\n    ports: [{name: desk}]\n", func(_ *testing.T, r *rig.Rig) {
		desk := r.Attach("desk", false)
		callCentreAndHangUp(r, desk)
		answerBell(r, desk, r.CallFrom("119"))
		r.Crash()
		r.Boot()
		awaitAlarm(r, `detail="an emergency call was cut off"`)
		r.Attach("desk", false).Lift()
		r.NoCallFor(20 * time.Second)
	})
}

func TestCrashInAReportThatAPersonJoinedByDialling(t *testing.T) {
	rig.Run(t, rig.Lobby+`
    channels: 1
    ports: [{name: desk}]
    emergency: {report: {to: 119, message: message.wav}}
`, func(_ *testing.T, r *rig.Rig) {
		r.Press()
		call := r.AnswerNext("119")
		r.Converse(call, liftAndDial(r, "desk", "119"))
		r.Crash()
		r.Boot()
		awaitAlarm(r, `number=119 detail="an emergency call was cut off"`)
		call = r.AnswerNext("119")
		desk := r.Attach("desk", false)
		desk.Lift()
		r.Converse(call, desk)
	})
}

func TestFrozenPhoneInAnEmergencyCallRaisesAnAlarm(t *testing.T) {
	rig.Run(t, rig.Lobby+"\n    ports: [{name: desk}]\n", func(_ *testing.T, r *rig.Rig) {
		desk := liftAndDial(r, "desk", "119")
		r.Converse(r.AnswerNext("119"), desk)
		desk.Freeze()
		r.Pass(25 * time.Second)
		if alarm := r.Await(exchange.Alarm, "desk"); !strings.Contains(alarm.Detail, "lost") {
			r.T.Fatalf("the alarm is %+v", alarm)
		}
	})
}
