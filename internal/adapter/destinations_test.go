package adapter_test

import (
	"fmt"
	"slices"
	"testing"

	"log/slog"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/spandsp"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/policy"
)

func TestSpokenReportIsDeliveredOnALineThatNeverAnswers(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "espeak-ng")
	r := &rig{t: t}
	g := newGateway(r)
	var err error
	r.config, err = config.Parse(fmt.Appendf(nil, `
region: us
sip: {listen: "127.0.0.1:0"}
rtp: {ports: any}
http: {listen: "127.0.0.1:0"}
lines:
  - {name: lobby, number: 1, server: %q, register: false, emergency: {report: {to: 2001, text: Fire, repeats: 1, early_media: true}}}
`, g.sip.LocalAddr()), t.TempDir())
	r.must(err)
	r.adapter, err = adapter.Start(r.config, slog.New(slog.NewTextHandler(t.Output(), nil)))
	r.must(err)
	t.Cleanup(func() { r.closeWithin(r.adapter.Close) })

	r.must(r.adapter.Reporter().Press("lobby"))
	g.reply(g.await("INVITE sip:2001@"), "183 Session Progress", "", g.sdp("0", ""))
	g.echoUntil("the pips and then the word are heard", func(ear *audiocheck.Recorder) bool {
		const afterPips = 10_000
		heard := ear.Samples()
		return len(heard) > afterPips && audiocheck.Peak(heard[:afterPips], 800) > 1000 && slices.Max(heard[afterPips:]) > 3000
	})
	g.await("CANCEL")
	if stage := r.line().Status().Report.Stage; stage != policy.ReportDelivered {
		t.Errorf("the report is %s", stage)
	}
}

func TestButtonReachesAContactIDReceiver(t *testing.T) {
	r := start(t, redAndDesk+`
    emergency:
      report: {event: 120, destinations: [{name: receiver, call: `+receiverNumber+`, contact_id: 1234}]}
`)
	receiver := spandsp.NewReceiver(t)
	r.must(r.adapter.Reporter().Press("lobby"))
	call := r.answerNext(receiverNumber)
	call.Say(&alarmReceiver{Receiver: receiver, ear: call.Heard()})
	r.awaitEnd(call)
	if got := receiver.Messages(); !slices.Equal(got, []string{"1234 18 1 120 00 000"}) {
		t.Errorf("spandsp read %q", got)
	}
}
