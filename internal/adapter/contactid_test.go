package adapter_test

import (
	"context"
	"slices"
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/contactid"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/spandsp"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
)

const receiverNumber = "0355550142"

// alarmReceiver puts spandsp at the far end of a call.
type alarmReceiver struct {
	*spandsp.Receiver
	ear   *audiocheck.Recorder
	heard int
}

func (a *alarmReceiver) Fill(dst []int16) int {
	fresh := a.ear.Samples()[a.heard:]
	a.heard += len(fresh)
	return copy(dst, a.Step(fresh))
}

// deliver runs a script in a call, and returns the call and a wait for its delivery.
func deliver(r *rig.Rig, script exchange.Script) (call *psap.Call, delivered func()) {
	var progress rig.Journal[policy.ReportChanged]
	_, err := r.Line().Deliver(exchange.Delivery{
		To: []string{receiverNumber}, Script: script, NeedsAck: true, Secondary: true, Progress: progress.Add,
	})
	r.Must(err)
	return r.AnswerNext(receiverNumber), func() {
		r.Until("the report is delivered", func() bool {
			_, ok := progress.Take(func(c policy.ReportChanged) bool { return c.Stage == policy.ReportDelivered })
			return ok
		})
	}
}

// fastestPanel sends 50 ms tones and pauses, once the handshake is surely over.
func fastestPanel(ctx context.Context, s *exchange.Session) error {
	const length = media.SampleRate / 20
	clip := make(media.Clip, 3*media.SampleRate)
	for i, key := range "1234181131010158" {
		tone, _ := media.DTMF(string(key))
		tone.Fill(clip[media.SampleRate+2*i*length:][:length])
	}
	return s.Play(ctx, clip.Repeat(1, 0))
}

func TestContactIDReachesSpandsp(t *testing.T) {
	scripts := map[string]exchange.Script{
		"report":   contactid.Script(contactid.Message{Account: "1234", Event: 131, Partition: 1, Zone: 15}),
		"50-50 ms": fastestPanel,
	}
	for name, script := range scripts {
		for _, dtmf := range []string{"auto", "inband"} {
			t.Run(name+" "+dtmf, func(t *testing.T) {
				rig.Run(t, rig.Lobby+"\n    dtmf: "+dtmf+redAndDesk, func(t *testing.T, r *rig.Rig) {
					receiver := spandsp.NewReceiver(t)
					call, delivered := deliver(r, script)
					call.Say(&alarmReceiver{Receiver: receiver, ear: call.Heard()})
					delivered()
					r.Until("spandsp has a message", func() bool { return len(receiver.Messages()) > 0 })
					if got := slices.Compact(receiver.Messages()); !slices.Equal(got, []string{"1234 18 1 131 01 015"}) {
						t.Errorf("spandsp read %q", got)
					}
				})
			})
		}
	}
}

func TestDTMFStringIsSent(t *testing.T) {
	rig.Run(t, rig.Lobby+redAndDesk, func(t *testing.T, r *rig.Rig) {
		script, err := contactid.DTMF("11,*9#")
		r.Must(err)
		call, delivered := deliver(r, script)
		delivered()
		r.AwaitEnd(call)
		var keys []byte
		new(media.DTMFDetector).Detect(call.Heard().Samples(), func(key byte) { keys = append(keys, key) })
		if string(keys) != "11*9#" {
			t.Errorf("the far end heard %q", keys)
		}
	})
}
