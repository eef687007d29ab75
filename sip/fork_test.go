package sip

import (
	"strings"
	"testing"
	"time"
)

// twoDevices returns a phone that is registered twice.
func (r *rig) twoDevices() (desk testPhone, a, b *device) {
	desk, a, b = r.desk(), r.device("10.0.0.1:5060"), r.device("10.0.0.2:5060")
	a.register("200")
	b.register("200")
	return desk, a, b
}

func TestForkReportsARefusalOverATimeout(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		desk, a, _ := r.twoDevices()
		_, ev := desk.dial(Invite{})
		a.reply(a.expect("INVITE"), "486 Busy Here")
		time.Sleep(transactionTimeout)
		ev.expectEnd(t, 486)
		r.expectNothingKept()
	})
}

func TestForkStopsRingingEveryDevice(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		desk, a, b := r.twoDevices()
		for _, stop := range []func(*Call){(*Call).HangUp, func(*Call) { desk.Close() }} {
			c, ev := desk.dial(Invite{})
			invites := map[*device]wire{a: a.expect("INVITE"), b: b.expect("INVITE")}
			for d, invite := range invites {
				d.reply(invite, "180 Ringing")
			}
			ev.expect(t, Ringing)
			stop(c)
			ev.expectEnd(t, 487)
			for d, invite := range invites {
				d.reply(d.expect("CANCEL"), "200 OK")
				d.reply(invite, "487 Request Terminated")
				d.expect("ACK")
			}
		}
		r.expectNothingKept()
	})
}

func TestForkedCallActsOnTheDeviceThatAnswered(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		desk, _, b := r.twoDevices()
		answer := func() (*Call, events, *scriptedCall) {
			c, ev := desk.dial(Invite{})
			invite := b.expect("INVITE").has(t, c.ID())
			b.reply(invite, "200 OK", b.contact(), audio(4000, "0"))
			b.expect("ACK")
			ev.expect(t, MediaChanged, Answered)
			far := b.newCall("desk")
			far.from, far.to, far.callID = invite.header("To")+";tag=far", invite.header("From"), c.ID()
			return c, ev, far
		}
		first, ev, far := answer()
		second, _, consulted := answer()

		first.SendKey('5')
		b.reply(b.expect("INFO"), "200 OK")
		_, tag, _ := strings.Cut(consulted.to, ";tag=")
		far.request("REFER", 1, "Refer-To: <sip:5000@pbx?Replaces="+second.ID()+"%3Bto-tag%3D"+tag+"%3Bfrom-tag%3Dfar>")
		b.expect("202")
		b.reply(b.expect("NOTIFY"), "200 OK")
		if ev.expect(t, Referred).Replaces != second {
			t.Error("the transfer does not name the call that Dial returned")
		}
		first.ReferResult(200)
		b.reply(b.expect("NOTIFY").has(t, "SIP/2.0 200"), "200 OK")
		far.request("BYE", 2)
		ev.expectEnd(t, 0)
	})
}
