package rig_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/sip"
)

const site = rig.Lobby + `
    ports: [{name: red}, {name: desk, type: sip, password: ` + rig.Password + `}]
    emergency: {report: {to: 119, message: message.wav, repeats: 1}}`

func TestTheSameStoryRunsInVirtualAndRealTime(t *testing.T) {
	story := func(_ *testing.T, r *rig.Rig) {
		red, desk := r.Attach("red", false), r.Register("desk")
		r.Press()
		report := r.AnswerNext("119")
		r.Hears(report.Heard(), rig.MessageHz)
		r.AwaitEnd(report)
		callback := r.CallFrom("119")
		leg := desk.Rings().Accept()
		r.Converse(callback, leg)
		red.Lift()
		r.Converse(callback, red)
	}
	t.Run("virtual", func(t *testing.T) { rig.Run(t, site, story) })
	t.Run("real", func(t *testing.T) { story(t, rig.StartReal(t, site)) })
}

func TestALineRegistersWithTheCentre(t *testing.T) {
	const file = "lines: [{name: lobby, number: 0355550100, server: $CENTRE, username: 1001, password: " + rig.Password + ", ports: [{name: red}]}]"
	rig.Run(t, file, func(_ *testing.T, r *rig.Rig) {
		r.Await(exchange.LineUp, "")
		red := r.Attach("red", false)
		red.PickUp()
		red.Keys("119")
		call := r.AnswerNext("119")
		r.Converse(call, red)
		call.HangUp()
		r.Await(exchange.CallEnded, "")
		r.Converse(r.Centre.DialUser("1001", sip.Identity{Number: "119"}), red)
	})
}

func TestACrashTellsNobodyAndKeepsWhatWasStored(t *testing.T) {
	rig.Run(t, site, func(t *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		red.PickUp()
		red.Keys("119")
		call := r.AnswerNext("119")
		r.Converse(call, red)
		r.Crash()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if err := call.WaitEnded(ctx); !errors.Is(err, context.DeadlineExceeded) || red.Err() != nil {
			t.Errorf("the centre learnt %v, and the phone %v", err, red.Err())
		}
		r.Boot()
		if r.Line().Status().WindowUntil == nil {
			t.Error("the window was forgotten")
		}
	})
}

func TestNothingReachesAFrozenPhone(t *testing.T) {
	rig.Run(t, site, func(t *testing.T, r *rig.Rig) {
		red, desk := r.Attach("red", false), r.Register("desk")
		red.Freeze()
		desk.Freeze()
		r.CallFrom("0355550123")
		r.Await(exchange.PortRinging, "red")
		r.Pass(3 * time.Second)
		if len(red.Events())+len(desk.Incoming.All()) > 0 {
			t.Errorf("red noticed %v, and desk has %d calls", red.Events(), len(desk.Incoming.All()))
		}
	})
}

func TestASecondCentreServesAsABackup(t *testing.T) {
	rig.Prepare(t, func(_ *testing.T, r *rig.Rig) {
		backup := r.NewCentre()
		r.Launch(site + "\n    backup: " + backup.Addr().String())
		r.Press()
		r.Next("119").Reject(503)
		call, err := backup.Next(r.Soon())
		r.Must(err)
		call.Answer()
		r.Hears(call.Heard(), rig.MessageHz)
	})
}
