package sip

import (
	"crypto/md5"
	"crypto/sha256"
	"fmt"
	"regexp"
	"testing"
	"time"
)

const deskPassword = "desk secret"

// testPhone is a phone with its callbacks recorded.
type testPhone struct {
	*Phone
	calls   chan *Call
	changes chan []Binding
}

func addPhone(t testing.TB, a *Agent, cfg PhoneConfig) testPhone {
	t.Helper()
	p := testPhone{calls: make(chan *Call, 256), changes: make(chan []Binding, 256)}
	cfg.OnCall = func(c *Call) { p.calls <- c }
	cfg.OnBindings = func(list []Binding) { p.changes <- list }
	var err error
	if p.Phone, err = a.AddPhone(cfg); err != nil {
		t.Fatal(err)
	}
	return p
}

func (r *rig) desk() testPhone {
	return addPhone(r.t, r.agent, PhoneConfig{User: "desk", Password: deskPassword})
}

func (p testPhone) dial(invite Invite) (*Call, events) {
	ev := newEvents()
	invite.MediaPort = 20000
	return p.Dial(invite, ev.handle), ev
}

// device is a scripted SIP phone. It computes its digests without the code under test.
type device struct {
	*scriptedPeer
	user, password, algorithm string
	uri                       string // its contact
	callID, nonce             string
	seq, count                int
}

func (r *rig) device(addr string) *device {
	return &device{scriptedPeer: r.peer(addr), user: "desk", password: deskPassword, algorithm: "MD5", uri: "sip:desk@" + addr, callID: newToken()}
}

var noncePattern = regexp.MustCompile(`nonce="(\w+)"`)

func (d *device) learn(challenge wire) {
	d.nonce, d.count = noncePattern.FindStringSubmatch(challenge.text)[1], 0
}

func (d *device) hash(text string) string {
	if d.algorithm == "SHA-256" {
		return fmt.Sprintf("%x", sha256.Sum256([]byte(text)))
	}
	return fmt.Sprintf("%x", md5.Sum([]byte(text)))
}

func (d *device) authorization(method, uri string) string {
	d.count++
	response := d.hash(fmt.Sprintf("%s:%s:%08x:c1:auth:%s", d.hash(d.user+":ata:"+d.password), d.nonce, d.count, d.hash(method+":"+uri)))
	return fmt.Sprintf(`Authorization: Digest username="%s", realm="ata", nonce="%s", uri="%s", response="%s", algorithm=%s, qop=auth, nc=%08x, cnonce="c1"`,
		d.user, d.nonce, uri, response, d.algorithm, d.count)
}

// bare sends a REGISTER with no headers but those given.
func (d *device) bare(extra ...string) wire {
	d.seq++
	return d.send(append([]string{
		"REGISTER sip:pbx SIP/2.0", fmt.Sprintf("Via: SIP/2.0/UDP 10.0.0.9:5060;rport;branch=z9hG4bK%s", newToken()),
		"From: <sip:" + d.user + "@pbx>;tag=1", "To: <sip:" + d.user + "@pbx>", "Call-ID: " + d.callID, fmt.Sprintf("CSeq: %d REGISTER", d.seq),
	}, extra...)...)
}

// signed sends a REGISTER with credentials, first fetching a nonce if it has none.
func (d *device) signed(status string, extra ...string) wire {
	d.t.Helper()
	if d.nonce == "" {
		d.bare(extra...)
		d.learn(d.expect("401"))
	}
	d.bare(append(extra, d.authorization("REGISTER", "sip:pbx"))...)
	return d.expect(status)
}

func (d *device) register(status string, extra ...string) wire {
	d.t.Helper()
	return d.signed(status, append(extra, "Contact: <"+d.uri+">")...)
}

// call sends an INVITE from a user, and again with credentials.
func (d *device) call(from, number string, extra ...string) *scriptedCall {
	d.t.Helper()
	c := d.newCall(number)
	c.from = "<sip:" + from + "@pbx>;tag=far"
	c.request("INVITE", 1, append(extra, audio(4000, "0"))...)
	d.learn(c.expect("401"))
	c.sameBranch("ACK", 1)
	c.request("INVITE", 2, append(extra, d.authorization("INVITE", c.uri), audio(4000, "0"))...)
	return c
}

func TestPhoneBehindNATIsCalledAtItsSource(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		desk, d := r.desk(), r.device("198.51.100.7:40123")
		d.uri = "sip:desk@10.0.0.9:5060;line=a1"
		d.register("200", "Expires: 600", "User-Agent: Desk 1.0").
			has(t, "Contact: <"+d.uri+">;expires=600", "Expires: 600", "rport=40123", "received=198.51.100.7")
		want := Binding{Contact: d.uri, Source: "198.51.100.7:40123", Transport: "udp", UserAgent: "Desk 1.0", Expires: time.Now().Add(10 * time.Minute)}
		if got := receive(t, desk.changes); len(got) != 1 || got[0] != want {
			t.Fatalf("bindings %+v, want %+v", got, want)
		}

		c, ev := desk.dial(Invite{From: &Identity{Number: "5000"}, Callback: true})
		invite := d.expect("INVITE "+d.uri+" ").has(t, "From: <sip:5000@192.0.2.1", "Priority: psap-callback")
		d.reply(invite, "200 OK", "Contact: <sip:desk@198.51.100.7:5060>", audio(4000, "0"))
		d.expect("ACK")
		ev.expect(t, MediaChanged, Answered)
		c.HangUp()
		d.reply(d.expect("BYE"), "200 OK")

		if got := d.during(time.Minute); len(got) != 2 || got[0].text != "\r\n\r\n" {
			t.Errorf("a minute brought %v, want two keep-alives", got)
		}
		d.during(9 * time.Minute)
		if got := receive(t, desk.changes); len(got) != 0 {
			t.Errorf("bindings %+v outlived their time", got)
		}
		d.expectSilence(time.Hour)
		_, ev = desk.dial(Invite{})
		ev.expectEnd(t, 480)
	})
}

func TestUnregisteredPhoneCallsFromTheServersHost(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.trunk()
		desk, d := r.desk(), r.device("192.0.2.2:5062")
		for dialled, want := range map[string]string{"%2A10": "*10", "1%23": "1#", lobbyNumber: lobbyNumber} {
			far := d.call("desk", dialled, "P-Asserted-Identity: <sip:5000@pbx>")
			c := receive(t, desk.calls)
			if c.Callee() != want || c.Caller().Number != "desk" {
				t.Errorf("call from %+v to %q, want from desk to %q", c.Caller(), c.Callee(), want)
			}
			c.Answer(20000)
			far.final("200")
			far.request("ACK", 2)
			far.request("BYE", 3)
			far.expect("200")
		}
		r.expectNothingKept()
	})
}

func TestPhoneAssertsNoNumber(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		phone, far := r.desk(), r.device("192.0.2.30:5060")
		far.call("desk", "5000", "P-Asserted-Identity: <tel:119>", "Privacy: id")
		if got := receive(t, phone.calls).Asserted(); got != "" {
			t.Errorf("asserts %q", got)
		}
	})
}

func TestWhatAPhoneCalls(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		phone, far := r.desk(), r.device("192.0.2.30:5060")
		far.register("200")
		for uri, want := range map[string]string{
			"sip:119%23@pbx":            "119#",
			"sip:119#@pbx":              "119#",
			"tel:119;phone-context=+81": "119",
			"urn:service:sos":           "urn:service:sos",
			"URN:Service:SOS.Fire":      "urn:service:sos.fire",
			"urn:service:sossy":         "service:sossy",
		} {
			c := far.newCall("")
			c.uri, c.to, c.from = uri, "<"+uri+">", "<sip:desk@pbx>;tag=far"
			c.request("INVITE", 1, far.authorization("INVITE", uri), audio(4000, "0"))
			c.expect("100")
			call := receive(t, phone.calls)
			if got := call.Callee(); got != want {
				t.Errorf("%s: got %q, want %q", uri, got, want)
			}
			call.Answer(20000)
			c.final("200").has(t, "To: <")
			c.request("ACK", 1)
			call.HangUp()
			far.reply(far.expect("BYE"), "200 OK")
		}
	})
}

func TestFirstDeviceToAnswerWins(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		desk, a, b, c := r.desk(), r.device("10.0.0.1:5060"), r.device("10.0.0.2:5060"), r.device("10.0.0.3:5060")
		a.register("200")
		b.register("200")
		c.register("200").has(t, a.uri, b.uri, c.uri)
		call, ev := desk.dial(Invite{})
		toA, toB, toC := a.expect("INVITE"), b.expect("INVITE"), c.expect("INVITE")
		c.reply(toC, "603 Decline")
		a.reply(toA, "180 Ringing", audio(4002, "0"))
		b.reply(toB, "180 Ringing")
		b.reply(toB, "200 OK", b.contact(), audio(4004, "0"))
		b.expect("ACK")
		if got := ev.expect(t, Ringing, MediaChanged, Answered).Media.Remote.Port(); got != 4004 {
			t.Errorf("audio goes to port %d, want the winner's", got)
		}

		// The loser's answer crosses its CANCEL.
		a.reply(a.expect("CANCEL").has(t, "Reason: SIP;cause=200"), "200 OK")
		a.reply(toA, "200 OK", a.contact(), audio(4002, "0"))
		a.expect("ACK")
		a.reply(a.expect("BYE"), "200 OK")
		b.expectSilence(time.Second)

		call.HangUp()
		b.reply(b.expect("BYE"), "200 OK")
		ev.expectEnd(t, 0)
		r.expectNothingKept()
	})
}
