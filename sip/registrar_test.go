package sip

import (
	"encoding/json"
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"
)

func TestRegistrationExpiry(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		desk, a, b := r.desk(), r.device("10.0.0.1:5060"), r.device("10.0.0.2:5060")
		a.register("423", "Expires: 29").has(t, "Min-Expires: 30")
		a.register("200", "Expires: 99999999999").has(t, "expires=3600")
		b.signed("200", "Expires: 5", "m: <"+b.uri+">;EXPIRES=120").has(t, b.uri+">;expires=120")
		time.Sleep(20 * time.Second)
		a.signed("200").has(t, "expires=3580", "expires=100")
		a.register("200", "Expires: 0").has(t, b.uri).lacks(t, a.uri, "Expires:")
		a.signed("400", "Contact: *")
		a.register("400", "Contact: *", "Expires: 0")
		a.register("400", "Contact: <mailto:desk@example.net>")
		a.signed("400", "Contact: <sip:"+strings.Repeat("x", maxContact)+"@10.0.0.1>")
		b.seq = 0
		b.register("500", "Expires: 0")
		a.signed("200", "Contact: *", "Expires: 0").lacks(t, "Contact")
		for _, want := range []int{1, 2, 1, 0} {
			if got := receive(t, desk.changes); len(got) != want {
				t.Errorf("bindings %+v, want %d", got, want)
			}
		}
	})
}

func TestRestartedPhoneReplacesItsBinding(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.desk()
		d := r.device("10.0.0.1:5060")
		d.register("200")
		old := d.uri
		d.uri, d.callID = "sip:desk-2@10.0.0.1:5060", newToken()
		d.register("200").has(t, d.uri).lacks(t, old)

		const instance = `;+sip.instance="<urn:uuid:1>"`
		r.device("10.0.0.2:5060").signed("200", "Contact: <sip:wifi@10.0.0.2>"+instance)
		r.device("10.0.0.3:5060").signed("200", "Contact: <sip:cell@10.0.0.3>"+instance).has(t, "cell", d.uri).lacks(t, "wifi")
	})
}

func TestPhonesBehindTwoNATsShareAContact(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		desk, a, b := r.desk(), r.device("198.51.100.1:5060"), r.device("198.51.100.2:5060")
		a.uri, b.uri = "sip:desk@192.168.0.2", "sip:desk@192.168.0.2"
		a.register("200")
		b.register("200")
		desk.dial(Invite{})
		a.expect("INVITE")
		b.expect("INVITE")
	})
}

func TestOneDeviceTooManyDisplacesTheOldest(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.desk()
		var contacts []string
		var last wire
		for i := range maxBindings + 1 {
			d := r.device(fmt.Sprintf("10.0.0.%d:5060", i+1))
			last, contacts = d.register("200"), append(contacts, d.contact())
		}
		if got := last.lacks(t, "desk@10.0.0.1:").headers("Contact"); len(got) != maxBindings {
			t.Errorf("contacts %q", got)
		}
		r.device("10.0.1.1:5060").signed("403", contacts...)
	})
}

func TestRestoredBindingsAreCalled(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		desk, d := r.desk(), r.device("10.0.0.1:5060")
		d.register("200", "Expires: 60")
		stored, err := json.Marshal(receive(t, desk.changes))
		var bindings []Binding
		if err != nil || json.Unmarshal(stored, &bindings) != nil {
			t.Fatalf("cannot store %s: %v", stored, err)
		}
		desk.Close()
		expired, damaged := bindings[0], bindings[0]
		expired.Expires, damaged.Contact = time.Now(), d.uri+"\r\nX: y"
		desk = addPhone(t, r.agent, PhoneConfig{User: "desk", Password: deskPassword, Bindings: append(bindings, expired, damaged)})
		if got := receive(t, desk.changes); len(got) != 1 {
			t.Errorf("restored %+v", got)
		}
		_, ev := desk.dial(Invite{})
		d.reply(d.expect("INVITE "+d.uri), "486 Busy Here")
		ev.expectEnd(t, 486)
		time.Sleep(time.Minute)
		if got := receive(t, desk.changes); len(got) != 0 {
			t.Errorf("bindings %+v outlived their time", got)
		}
	})
}

func TestPhoneInATrustedNetwork(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := addLine(t, r.agent, AccountConfig{Number: lobbyNumber, Server: serverAddr, Trust: trusting("10.0.0.0/8")})
		desk, d := r.desk(), r.device("10.0.0.1:5060")
		d.call("desk", "5001")
		receive(t, desk.calls)
		d.register("200")
		d.call("desk", lobbyNumber)
		receive(t, desk.calls)
		r.peer("10.0.0.2:5060").newCall(lobbyNumber).request("INVITE", 1, audio(4000, "0"))
		receive(t, line.calls)
	})
}

func TestOtherRequestsFromPhones(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.desk()
		d := r.device("10.0.0.1:5060")
		for method, status := range map[string]string{"OPTIONS": "200", "NOTIFY": "200", "SUBSCRIBE": "489", "PUBLISH": "489", "MESSAGE": "405", "BYE": "481"} {
			d.newCall("desk").request(method, 1, "Event: keep-alive")
			d.expect(status)
		}
	})
}

func TestGuests(t *testing.T) {
	guests := func(user string) (PhoneConfig, bool) {
		return PhoneConfig{Password: map[string]string{"desk": deskPassword}[user]}, user != "nobody"
	}
	simulateWith(t, Options{Guests: guests}, func(t *testing.T, r *rig) {
		d := r.device("10.0.0.1:5060")
		d.password = "guess"
		d.register("403")
		if _, ok := r.agent.Phone("desk"); ok {
			t.Error("a wrong password made a guest")
		}
		d.password = deskPassword
		d.register("200")
		d.user = "nobody"
		d.register("403")
		d.user = "open"
		d.bare(d.contact())
		d.expect("200")
		p, ok := r.agent.Phone("open")
		if !ok {
			t.Fatal("the guest is unknown")
		}
		testPhone{Phone: p}.dial(Invite{})
		d.expect("INVITE sip:far@")
	})
}

func TestAddPhoneRefusesBadSettings(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.desk()
		for _, cfg := range []PhoneConfig{{}, {User: "desk"}, {User: "a\r\nb"}, {User: "hall", Dialect: Dialect{SRTP: "yes"}}} {
			if _, err := r.agent.AddPhone(cfg); err == nil {
				t.Errorf("%+v was accepted", cfg)
			}
		}
	})
}

func trusting(network string) []netip.Prefix { return []netip.Prefix{netip.MustParsePrefix(network)} }
