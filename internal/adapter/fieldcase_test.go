package adapter_test

import (
	"fmt"
	"net"
	"slices"
	"testing"
	"time"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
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
	t.Parallel()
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
			r := start(t, deskIn(region, "caller_id: true"))
			desk := r.attach("desk", true)
			call := r.centre.Dial(lineNumber, sip.Identity{Number: c.from, Name: "ALICE"}, false)
			shown, bell := desk.await(phoneport.ShowedCaller), desk.await(phoneport.BellOn)
			if got := shown.Caller; got.Standard != c.want.Standard || got.Number != c.want.Number || got.Name != c.want.Name {
				t.Errorf("the display shows %+v, want %+v", got, c.want)
			}
			if before := shown.At < bell.At; before != c.beforeRing {
				t.Errorf("the number came at sample %d and the first ring at %d", shown.At, bell.At)
			}
			desk.lift()
			r.converse(call, desk)
		})
	}
}

func TestEveryReasonCrossesTheAdapter(t *testing.T) {
	t.Parallel()
	for _, reason := range []string{"private", "unavailable", "payphone", "conflict"} {
		t.Run(reason, func(t *testing.T) {
			r := start(t, deskIn("jp", "caller_id: true, send_called: true"))
			desk := r.attach("desk", true)
			r.centre.Dial(lineNumber, sip.Identity{Absent: reason}, false)
			if got := desk.await(phoneport.ShowedCaller).Caller; string(got.Absent) != reason || got.Number != "" || got.Called != lineNumber {
				t.Errorf("the display shows %+v", got)
			}
		})
	}
}

func TestPortWithoutCallerIDGetsNoBurstAfterTheFirstRing(t *testing.T) {
	r := start(t, deskIn("us", "ring: 300/1900"))
	desk := r.attach("desk", true)
	r.callFrom("2025550100")
	desk.await(phoneport.BellOn)
	desk.await(phoneport.BellOn)
	if got := desk.events(); slices.Contains(got, phoneport.ShowedCaller) || slices.Contains(got, phoneport.HeardModem) {
		t.Errorf("the port got %v", got)
	}
}

func TestCentreGetsPastForwardingAndDoNotDisturb(t *testing.T) {
	r := start(t, "\n    forward: {always: 0355550123}"+deskIn("jp", "do_not_disturb: true, withhold: true"))
	desk := r.attach("desk", false)
	desk.lift()
	desk.dial("119")
	report := r.answerNext("119")
	if report.Caller().Number != lineNumber {
		t.Errorf("the centre saw %+v", report.Caller())
	}
	r.await(exchange.CallAnswered, "")
	desk.HangUp()
	r.awaitEnd(report)

	r.callFrom("0355550177")
	desk.await(phoneport.BellOn)
	callback := r.callFrom("119")
	r.until("the phone rings for the centre", func() bool {
		status := r.line().Status()
		return slices.ContainsFunc(status.Calls, func(c exchange.CallStatus) bool {
			return c.Number == "119" && c.ID == status.Ports[0].Call
		})
	})
	desk.Lift()
	r.converse(callback, desk)
}

func TestPlanAndPortSettingsReachTheNetwork(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ line, port, keys, sent, absent string }{
		"substitution":            {`dial_plan: "(<9:03>xx)"`, "", "912", "0312", ""},
		"barred emergency number": {`dial_plan: "(x.!)"`, "", "184119", "119", ""},
		"star code":               {"", "", "*72#", "*72", ""},
		"withheld":                {"", "withhold: true", "12#", "12", "private"},
		"hotline":                 {"", "hotline: 0355550123", "", "0355550123", ""},
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t, "\n    "+c.line+deskIn("jp", c.port))
			desk := r.attach("desk", false)
			desk.lift()
			if c.keys != "" {
				desk.dial(c.keys)
			}
			if caller := r.next(c.sent).Caller(); caller.Absent != c.absent {
				t.Errorf("the call is from %+v", caller)
			}
		})
	}
}

// announceMessages plays a voicemail server, which the line must trust.
func (r *rig) announceMessages() {
	r.t.Helper()
	server, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(r.adapter.SIPAddr()))
	r.must(err)
	defer server.Close()
	const summary = "Messages-Waiting: yes\r\n"
	_, err = fmt.Fprintf(server, "NOTIFY sip:%[1]s@127.0.0.1 SIP/2.0\r\nVia: SIP/2.0/UDP %[2]s;branch=z9hG4bKlamp\r\n"+
		"From: <sip:voicemail@127.0.0.1>;tag=1\r\nTo: <sip:%[1]s@127.0.0.1>\r\nCall-ID: lamp\r\nCSeq: 1 NOTIFY\r\n"+
		"Event: message-summary\r\nContent-Type: application/simple-message-summary\r\nContent-Length: %[3]d\r\n\r\n%[4]s",
		lineNumber, server.LocalAddr(), len(summary), summary)
	r.must(err)
	r.must(server.SetReadDeadline(time.Now().Add(patience)))
	_, err = server.Read(make([]byte, 1500))
	r.must(err)
}

func TestLampWaitsThroughARecallUntilThePhoneIsDown(t *testing.T) {
	r := start(t, "\n    trust: [127.0.0.1/32]"+deskIn("us", "caller_id: true"))
	desk := r.attach("desk", true)
	tone := func() policy.Tone { return r.line().Status().Ports[0].Tone }
	call := r.callFrom("2025550100")
	desk.await(phoneport.BellOn)
	desk.lift()
	r.converse(call, desk)
	r.announceMessages()
	desk.Flash()
	r.until("the call is held", func() bool { return tone() != "" })
	desk.HangUp()
	desk.await(phoneport.BellOn)
	desk.lift()
	r.converse(call, desk)

	call.HangUp()
	desk.ear.Reset()
	r.until("two seconds are heard", func() bool { return len(desk.ear.Samples()) > 2*media.SampleRate })
	heard := desk.ear.Samples()
	if read := fsk.NewDecoder().Decode(heard); len(read) > 0 || slices.Contains(desk.events(), phoneport.LampLit) {
		t.Errorf("the lamp's message came too soon: %+v, %v", read, desk.events())
	}
	if audiocheck.Peak(heard[len(heard)-media.SampleRate:], 620) < 200 {
		t.Errorf("the tone after clearing (%s) has stopped", tone())
	}
	desk.HangUp()
	desk.await(phoneport.LampLit)
}
