package adapter_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/spandsp"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/policy"
)

func TestSpokenReportIsDeliveredOnALineThatNeverAnswers(t *testing.T) {
	testenv.Program(t, "espeak-ng")
	rig.Prepare(t, func(t *testing.T, r *rig.Rig) {
		g := newGateway(r)
		r.Launch(fmt.Sprintf(`
region: us
lines:
  - {name: lobby, number: 1, server: %q, register: false, emergency: {report: {to: 2001, text: Fire, repeats: 1, early_media: true}}}
`, g.sip.LocalAddr()))

		r.Must(r.Adapter.Reporter().Press("lobby"))
		g.reply(g.await("INVITE sip:2001@"), "183 Session Progress", "", g.sdp("0", ""))
		g.echoUntil("the pips and then the word are heard", func(ear *audiocheck.Recorder) bool {
			const afterPips = 10_000
			heard := ear.Samples()
			return len(heard) > afterPips && audiocheck.Peak(heard[:afterPips], 800) > 1000 && slices.Max(heard[afterPips:]) > 3000
		})
		g.await("CANCEL")
		if stage := r.Line().Status().Report.Stage; stage != policy.ReportDelivered {
			t.Errorf("the report is %s", stage)
		}
	})
}

func TestButtonReachesAContactIDReceiver(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk+`
    emergency:
      report: {event: 120, destinations: [{name: receiver, call: `+receiverNumber+`, contact_id: 1234}]}
`, func(t *testing.T, r *rig.Rig) {
		receiver := spandsp.NewReceiver(t)
		r.Must(r.Adapter.Reporter().Press("lobby"))
		call := r.AnswerNext(receiverNumber)
		call.Say(&alarmReceiver{Receiver: receiver, ear: call.Heard()})
		r.AwaitEnd(call)
		if got := receiver.Messages(); !slices.Equal(got, []string{"1234 18 1 120 00 000"}) {
			t.Errorf("spandsp read %q", got)
		}
	})
}
