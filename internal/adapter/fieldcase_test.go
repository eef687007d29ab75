package adapter_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// deskIn is a line with one port, followed by the file's region.
func deskIn(region, settings string) string {
	return "\n    ports: [{name: desk, " + settings + "}]\nregion: " + region
}

func TestEachRegionShowsTheCallerInItsOwnWay(t *testing.T) {
	for region, c := range map[string]struct {
		from       string
		want       fsk.Message
		beforeRing bool
	}{
		"jp": {"+12025550100", fsk.Message{Standard: fsk.NTT, Number: "01012025550100"}, true},
		"us": {"+12025550100", fsk.Message{Standard: fsk.Bellcore, Number: "2025550100", Name: "ALICE"}, false},
		"uk": {"+442079460000", fsk.Message{Standard: fsk.BT, Number: "02079460000", Name: "ALICE"}, true},
		"de": {"+493023125000", fsk.Message{Standard: fsk.ETSI, Number: "03023125000", Name: "ALICE"}, false},
		"au": {"+61255500100", fsk.Message{Standard: fsk.Bellcore, Number: "0255500100", Name: "ALICE"}, false},
	} {
		t.Run(region, func(t *testing.T) {
			rig.Run(t, rig.Lobby+deskIn(region, "caller_id: true"), func(t *testing.T, r *rig.Rig) {
				desk := r.Attach("desk", true)
				call := r.Centre.Dial(rig.LineNumber, sip.Identity{Number: c.from, Name: "ALICE"}, false)
				shown, bell := desk.Await(phoneport.ShowedCaller), desk.Await(phoneport.BellOn)
				if got := shown.Caller; got.Standard != c.want.Standard || got.Number != c.want.Number || got.Name != c.want.Name {
					t.Errorf("the display shows %+v, want %+v", got, c.want)
				}
				if before := shown.At < bell.At; before != c.beforeRing {
					t.Errorf("the number came at sample %d and the first ring at %d", shown.At, bell.At)
				}
				desk.PickUp()
				r.Converse(call, desk)
			})
		})
	}
}

func TestEveryReasonCrossesTheAdapter(t *testing.T) {
	for _, reason := range []string{"private", "unavailable", "payphone", "conflict"} {
		t.Run(reason, func(t *testing.T) {
			rig.Run(t, rig.Lobby+deskIn("jp", "caller_id: true, send_called: true"), func(t *testing.T, r *rig.Rig) {
				desk := r.Attach("desk", true)
				r.Centre.Dial(rig.LineNumber, sip.Identity{Absent: reason}, false)
				if got := desk.Await(phoneport.ShowedCaller).Caller; string(got.Absent) != reason || got.Number != "" || got.Called != rig.LineNumber {
					t.Errorf("the display shows %+v", got)
				}
			})
		})
	}
}

func TestPortWithoutCallerIDGetsNoBurstAfterTheFirstRing(t *testing.T) {
	rig.Run(t, rig.Lobby+deskIn("us", "ring: 300/1900"), func(t *testing.T, r *rig.Rig) {
		desk := r.Attach("desk", true)
		r.CallFrom("2025550100")
		desk.Await(phoneport.BellOn)
		desk.Await(phoneport.BellOn)
		if got := desk.Events(); slices.Contains(got, phoneport.ShowedCaller) || slices.Contains(got, phoneport.HeardModem) {
			t.Errorf("the port got %v", got)
		}
	})
}

func TestCentreGetsPastForwardingAndDoNotDisturb(t *testing.T) {
	rig.Run(t, rig.Lobby+"\n    forward: {always: 0355550123}"+deskIn("jp", "do_not_disturb: true, withhold: true"), func(t *testing.T, r *rig.Rig) {
		desk := r.Attach("desk", false)
		desk.PickUp()
		desk.Keys("119")
		report := r.AnswerNext("119")
		if report.Caller().Number != rig.LineNumber {
			t.Errorf("the centre saw %+v", report.Caller())
		}
		r.Await(exchange.CallAnswered, "")
		desk.HangUp()
		r.AwaitEnd(report)

		r.CallFrom("0355550177")
		desk.Await(phoneport.BellOn)
		callback := r.CallFrom("119")
		r.Until("the phone rings for the centre", func() bool {
			status := r.Line().Status()
			return slices.ContainsFunc(status.Calls, func(c exchange.CallStatus) bool {
				return c.Number == "119" && c.ID == status.Ports[0].Call
			})
		})
		desk.Lift()
		r.Converse(callback, desk)
	})
}

func TestPlanAndPortSettingsReachTheNetwork(t *testing.T) {
	for name, c := range map[string]struct{ line, port, keys, sent, absent string }{
		"substitution":            {`dial_plan: "(<9:03>xx)"`, "", "912", "0312", ""},
		"barred emergency number": {`dial_plan: "(x.!)"`, "", "184119", "119", ""},
		"star code":               {"", "", "*72#", "*72", ""},
		"withheld":                {"", "withhold: true", "12#", "12", "private"},
		"hotline":                 {"", "hotline: 0355550123", "", "0355550123", ""},
	} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, rig.Lobby+"\n    "+c.line+deskIn("jp", c.port), func(t *testing.T, r *rig.Rig) {
				desk := r.Attach("desk", false)
				desk.PickUp()
				if c.keys != "" {
					desk.Keys(c.keys)
				}
				if caller := r.Next(c.sent).Caller(); caller.Absent != c.absent {
					t.Errorf("the call is from %+v", caller)
				}
			})
		})
	}
}

// announceMessages plays a voicemail server, which the line must trust.
func announceMessages(r *rig.Rig) {
	r.T.Helper()
	server := r.Socket()
	const summary = "Messages-Waiting: yes\r\n"
	r.SendSIP(server, fmt.Appendf(nil, "NOTIFY sip:%[1]s@127.0.0.1 SIP/2.0\r\nVia: SIP/2.0/UDP %[2]s;branch=z9hG4bKlamp\r\n"+
		"From: <sip:voicemail@127.0.0.1>;tag=1\r\nTo: <sip:%[1]s@127.0.0.1>\r\nCall-ID: lamp\r\nCSeq: 1 NOTIFY\r\n"+
		"Event: message-summary\r\nContent-Type: application/simple-message-summary\r\nContent-Length: %[3]d\r\n\r\n%[4]s",
		rig.LineNumber, server.LocalAddr(), len(summary), summary))
	r.Must(server.SetReadDeadline(time.Now().Add(rig.Patience)))
	_, _, err := server.ReadFromUDPAddrPort(make([]byte, 1500))
	r.Must(err)
}

func TestLampWaitsThroughARecallUntilThePhoneIsDown(t *testing.T) {
	rig.Run(t, rig.Lobby+"\n    trust: [127.0.0.1/32]"+deskIn("us", "caller_id: true"), func(t *testing.T, r *rig.Rig) {
		desk := r.Attach("desk", true)
		tone := func() policy.Tone { return r.Line().Status().Ports[0].Tone }
		call := r.CallFrom("2025550100")
		desk.Await(phoneport.BellOn)
		desk.PickUp()
		r.Converse(call, desk)
		announceMessages(r)
		desk.Flash()
		r.Until("the call is held", func() bool { return tone() != "" })
		desk.HangUp()
		desk.Await(phoneport.BellOn)
		desk.PickUp()
		r.Converse(call, desk)

		call.HangUp()
		desk.Heard().Reset()
		r.Until("two seconds are heard", func() bool { return len(desk.Heard().Samples()) > 2*media.SampleRate })
		heard := desk.Heard().Samples()
		if read := fsk.NewDecoder().Decode(heard); len(read) > 0 || slices.Contains(desk.Events(), phoneport.LampLit) {
			t.Errorf("the lamp's message came too soon: %+v, %v", read, desk.Events())
		}
		if audiocheck.Peak(heard[len(heard)-media.SampleRate:], 620) < 200 {
			t.Errorf("the tone after clearing (%s) has stopped", tone())
		}
		desk.HangUp()
		desk.Await(phoneport.LampLit)
	})
}
