//go:build unix

package interop

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
)

const (
	lobby       = "lobby"
	lobbyNumber = "0355550100"
)

// serveTrunk runs an adapter whose one line is a trunk to the centre.
func serveTrunk(t *testing.T, centre *sipp) *ata {
	t.Helper()
	a := install(t, fmt.Sprintf(`lines:
  - name: %s
    number: %s
    server: %s
    register: false
    ports:
      - {name: red, role: dedicated}
    emergency:
      report: {to: 119, message: fire.wav, repeats: 3}`, lobby, lobbyNumber, centre.addr))
	var message bytes.Buffer
	must(t, media.WriteWAV(&message, dtmfClip(t, "55555555")))
	a.write("fire.wav", message.Bytes())
	a.serve()
	return a
}

// deliverReport has the centre take a report and hang up.
func deliverReport(a *ata, centre *sipp, c codec) lineStatus {
	a.t.Helper()
	taking := centre.play("take-report", c.args()...)
	a.report(lobby)
	taking.wantExit(0)
	return a.await(lobby, "the report's delivery", func(l lineStatus) bool {
		return l.Report != nil && l.Report.Stage == policy.ReportDelivered && len(l.Calls) == 0
	})
}

func lift(a *ata, p *phone) {
	a.t.Helper()
	p.Lift()
	a.await(lobby, "the lifted handset", func(l lineStatus) bool { return l.Ports[0].OffHook })
}

// wantCallbackConnected has the centre call a lifted phone, which talks and hangs up.
func wantCallbackConnected(a *ata, centre *sipp, c codec, red *phone) {
	a.t.Helper()
	calling := centre.call("call-back", a, lobbyNumber, c.args()...)
	call := a.await(lobby, "the answer", func(l lineStatus) bool {
		return len(l.Calls) == 1 && l.Calls[0].Answered != nil
	}).Calls[0]
	if call.Kind != policy.MarkedCallback || call.Number != "119" {
		a.t.Errorf("the call is %q from %q, want a marked callback from 119", call.Kind, call.Number)
	}
	red.wantEcho("1470")
	if red.noticed(phoneport.HeardCAR) || red.noticed(phoneport.BellOn) {
		a.t.Error("the lifted phone was rung")
	}
	red.HangUp()
	calling.wantExit(0)
}

func TestCallbackFromSIPpReachesTheLiftedPhone(t *testing.T) {
	t.Parallel()
	for _, c := range []codec{pcmu, pcma} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			centre := newSIPp(t)
			a := serveTrunk(t, centre)
			red := a.plugIn("red")
			lift(a, red)

			line := deliverReport(a, centre, c)
			if line.WindowUntil == nil || line.Ports[0].Tone != policy.WaitingTone {
				t.Fatalf("after the report the line is %+v, want an open window and a waiting phone", line)
			}
			wantCallbackConnected(a, centre, c, red)
		})
	}
}

func TestWindowSurvivesARestart(t *testing.T) {
	t.Parallel()
	centre := newSIPp(t)
	a := serveTrunk(t, centre)
	before := deliverReport(a, centre, pcmu).WindowUntil

	a.stop()
	a.serve()

	if after := a.status(lobby).WindowUntil; before == nil || after == nil || !after.Equal(*before) {
		t.Fatalf("the window was open until %v, and after the restart until %v", before, after)
	}
	red := a.plugIn("red")
	lift(a, red)
	wantCallbackConnected(a, centre, pcmu, red)
}

func TestOnlyTheServerMayCallALine(t *testing.T) {
	t.Parallel()
	centre, stranger := newSIPp(t), newSIPp(t)
	a := serveTrunk(t, centre)
	red := a.plugIn("red")

	stranger.call("be-refused", a, lobbyNumber, pcmu.args()...).wantExit(0)
	if line := a.status(lobby); len(line.Calls) > 0 || line.Ports[0].Ringing || red.noticed(phoneport.SawReverse) {
		t.Fatalf("a call from another port reached the line: %+v", line)
	}

	// The same call from the server rings, so its source alone was the reason.
	calling := centre.call("call-back", a, lobbyNumber, pcmu.args()...)
	red.await(phoneport.BellOn)
	lift(a, red)
	red.wantEcho("2580")
	red.HangUp()
	calling.wantExit(0)
}
