package exchange_test

import (
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

func TestEveryWayOfEndingFreesTheCallAndItsSockets(t *testing.T) {
	for name, story := range map[string]func(*rig.Rig, *rig.Phone){
		"we clear": func(r *rig.Rig, hall *rig.Phone) {
			call := callOut(r, hall, "2001")
			hall.HangUp()
			r.AwaitEnd(call)
		},
		"they clear": func(r *rig.Rig, hall *rig.Phone) { callIn(r, customer, hall).HangUp() },
		"we cancel": func(r *rig.Rig, hall *rig.Phone) {
			hall.PickUp()
			hall.Keys("2001#")
			call := r.Next("2001")
			call.Ring()
			hall.HangUp()
			r.Refused(call, 487)
		},
		"they cancel": func(r *rig.Rig, hall *rig.Phone) {
			call := r.CallFrom(customer)
			hall.Await(phoneport.BellOn)
			call.HangUp()
		},
		"they refuse": func(r *rig.Rig, hall *rig.Phone) {
			hall.PickUp()
			hall.Keys("2001#")
			r.Next("2001").Reject(404)
		},
		"the phone is unplugged": func(r *rig.Rig, hall *rig.Phone) {
			call := callOut(r, hall, "2001")
			hall.Close()
			r.AwaitEnd(call)
		},
		"a SIP phone clears": func(r *rig.Rig, _ *rig.Phone) {
			leg := r.Register("desk").Dial("2001")
			call := r.AnswerNext("2001")
			r.Converse(call, leg)
			leg.HangUp()
			r.AwaitEnd(call)
		},
	} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
				idle := r.OpenSockets()
				story(r, r.Attach("hall", false))
				r.Await(exchange.CallEnded, "")
				r.Pass(time.Second)
				if calls, open := r.Line().Status().Calls, r.OpenSockets(); len(calls) > 0 || open != idle {
					t.Errorf("%+v is left, with %d sockets where there were %d", calls, open, idle)
				}
				r.ExpectNo(exchange.CallEnded)
			})
		})
	}
}

func TestARefusalSaysWhetherAnyPhoneIsThere(t *testing.T) {
	rig.Run(t, house, func(_ *testing.T, r *rig.Rig) {
		r.Refused(r.CallFrom(customer), 480)
		r.Attach("hall", false).PickUp()
		r.Refused(r.CallFrom(customer), 486)
	})
}

func TestACallWithoutASocketForItsAudioFailsAloudAndAlone(t *testing.T) {
	rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
		hall, bed := r.Attach("hall", false), r.Attach("bed", true)
		first := callOut(r, hall, "2001")
		r.LimitSockets(r.OpenSockets())

		second := r.CallFrom(customer)
		bed.Await(phoneport.BellOn)
		bed.PickUp()
		r.Refused(second, 503)
		if alarm := r.Await(exchange.Alarm, "").Detail; !strings.Contains(alarm, "too many open files") {
			t.Errorf("the alarm says %q", alarm)
		}
		hangUp(r, bed)

		bed.PickUp()
		bed.Keys("2002#")
		r.Await(exchange.Alarm, "")
		r.NoCallFor(time.Second)
		if port := r.Line().Status().Ports[1]; port.Call != 0 || port.Tone != policy.BusyTone {
			t.Errorf("the phone is left with %+v", port)
		}
		hangUp(r, bed)
		r.Converse(first, hall)

		r.LimitSockets(0)
		callOut(r, bed, "2002")
	})
}

func TestAnOrdinaryCallEndsWhenItsAudioHasStopped(t *testing.T) {
	const timeout = 20 * time.Second
	rig.Run(t, "rtp: {ports: any, timeout: 20s}"+house+"    trust: [127.0.0.1]", func(t *testing.T, r *rig.Rig) {
		hall, caller := r.Attach("hall", false), r.Softphone(sip.AccountConfig{Number: customer})
		call := caller.Dial(rig.LineNumber)
		hall.Await(phoneport.BellOn)
		hall.PickUp()
		r.Converse(call, hall)
		r.Pass(2 * timeout)
		r.ExpectNo(exchange.CallEnded)

		caller.Freeze()
		r.Pass(timeout - time.Second)
		r.ExpectNo(exchange.CallEnded)
		if why := r.Await(exchange.CallEnded, "").Detail; why != "no audio arrived for 20s" {
			t.Errorf("the call ended with %q", why)
		}
	})
}

func TestAStopClearsCallsInEveryState(t *testing.T) {
	rig.Run(t, house+"    channels: 3", func(_ *testing.T, r *rig.Rig) {
		talking := callOut(r, r.Attach("hall", false), "2001")
		leg := r.Register("desk").Dial("2002")
		outgoing := r.Next("2002")
		outgoing.Ring()
		leg.Await(sip.Ringing)
		r.Attach("bed", true)
		incoming := r.CallFrom(customer)
		r.Await(exchange.PortRinging, "bed")

		r.Stop()
		r.AwaitEnd(talking)
		r.Refused(outgoing, 487)
		r.Refused(incoming, 480)
		leg.Await(sip.Ended)
	})
}

func TestTheFarEndsRefusalReachesASIPPhoneUnlessItIsAboutTheLinesLogin(t *testing.T) {
	rig.Run(t, house, func(_ *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		for _, c := range [][2]int{{404, 404}, {486, 486}, {603, 603}, {401, 403}, {407, 403}, {487, 480}} {
			leg := desk.Dial("2001")
			r.Next("2001").Reject(c[0])
			leg.Refused(c[1])
		}
	})
}
