package sip

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestPhonePasswordsAndAlgorithms(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		password := strings.Repeat(`p"\:é, `, 18) + "!!"
		addPhone(t, r.agent, PhoneConfig{User: "desk", Password: password})
		d := r.device("10.0.0.1:5060")
		d.bare()
		offers := d.expect("401").headers("WWW-Authenticate")
		if len(offers) != 2 || !strings.Contains(offers[0], "=MD5") || !strings.Contains(offers[1], "=SHA-256") {
			t.Errorf("offered %q, want MD5 and then SHA-256", offers)
		}
		for _, d.algorithm = range []string{"MD5", "SHA-256"} {
			d.password = password
			d.register("200")
			d.password = password[:len(password)-1]
			d.register("403")
		}
		d.password, d.algorithm = password, "CRC32"
		d.register("403")
		r.logged().has(t, "wrong password", "10.0.0.1:5060").lacks(t, "é", d.nonce, "panic")
	})
}

func TestBaresipIsOfferedOnlyMD5(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.desk()
		d := r.device("10.0.0.1:5060")
		d.bare("User-Agent: baresip v1.0.0 (x86_64/linux)")
		d.expect("401").has(t, "MD5").lacks(t, "SHA-256")
	})
}

func TestFieldCaseDoorPhoneReusesItsNonce(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.desk()
		d := r.device("10.0.0.1:5060")
		for range 3 {
			d.register("200")
			time.Sleep(25 * time.Minute)
		}
		d.learn(d.register("401").has(t, "stale=true"))
		d.register("200")
	})
}

func TestReplayedCredentialsAreRefused(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		desk, d, other := r.desk(), r.device("10.0.0.1:5060"), r.device("10.0.0.2:5060")
		d.register("200")
		proof := d.authorization("REGISTER", "sip:pbx")
		other.bare(other.contact(), proof)
		other.expect("401")

		first := d.bare(d.contact(), proof)
		d.expect("200")
		d.sendRaw(first.text) // a retransmission is no replay
		d.expect("200")
		d.bare(other.contact(), proof)
		d.expect("401").has(t, "stale=true")

		// Neither crowding the nonce out nor adding the phone anew revives it.
		for range maxNoncesInUse {
			d.nonce = ""
			d.signed("200")
		}
		d.bare(other.contact(), proof)
		d.expect("401")
		desk.Close()
		r.desk()
		d.bare(other.contact(), proof)
		d.expect("401")
	})
}

func TestDigestWithoutQOPIsGoodOnce(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.desk()
		d := r.device("10.0.0.1:5060")
		d.bare()
		d.learn(d.expect("401"))
		response := d.hash(d.hash("desk:ata:"+deskPassword) + ":" + d.nonce + ":" + d.hash("REGISTER:sip:pbx"))
		proof := fmt.Sprintf(`Authorization: Digest username="desk",realm="ata",nonce="%s",uri="sip:pbx",response="%s"`, d.nonce, response)
		d.bare(proof)
		d.expect("200")
		d.bare(proof + ",nc=00000002")
		d.expect("401").has(t, "stale=true")
	})
}

func TestFieldCaseScannersRingNoPhone(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, desk, d := r.trunk(), r.desk(), r.device("203.0.113.9:5060")
		for _, d.user = range []string{"desk", "nobody"} {
			for _, d.password = range []string{"guess", ""} {
				d.call(d.user, lobbyNumber, "Priority: psap-callback").expect("403")
				d.register("403")
			}
		}
		r.logged().has(t, "203.0.113.9/32 to the line's trust")
		if len(line.calls)+len(desk.calls)+len(desk.changes) > 0 {
			t.Error("a scanner got through")
		}
		kept := make(chan int)
		r.agent.queue.post(func() { kept <- len(r.agent.servers) })
		if n := <-kept; n != 0 {
			t.Errorf("a scanner cost %d transactions", n)
		}
	})
}

func TestPhoneCallsOnlyAsItself(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		desk, d := r.desk(), r.device("10.0.0.1:5060")
		hall := addPhone(t, r.agent, PhoneConfig{User: "hall", Password: deskPassword})
		d.call("hall", "5000").expect("403")
		d.call("anonymous", "5000")
		if got := receive(t, desk.calls).Caller(); got != (Identity{Absent: "private"}) || len(hall.calls) > 0 {
			t.Errorf("the caller is %+v, and hall placed %d calls", got, len(hall.calls))
		}
	})
}

func TestGuessingDoesNotLockOutThePhone(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		desk, phone, neighbour := r.desk(), r.device("10.0.0.1:5060"), r.device("10.0.0.1:5070")
		phone.register("200")
		neighbour.password = "guess"
		for i := range maxGuessesFromHost / maxGuessesAtUser {
			for range maxGuessesAtUser {
				neighbour.register("403")
			}
			neighbour.register("503").has(t, "Retry-After: 60")
			neighbour.user = fmt.Sprint("user", i)
		}
		neighbour.register("503")
		neighbour.user, neighbour.password = "desk", deskPassword
		neighbour.register("503") // or the refusal would tell right from wrong

		r.device("10.0.0.2:5060").register("200")
		phone.register("200")
		phone.call("desk", "5000")
		receive(t, desk.calls)
		time.Sleep(guessPeriod)
		neighbour.register("200")
	})
}

func FuzzPhoneRequest(f *testing.F) {
	f.Add("Contact: <sip:a@10.0.0.1;ob>;+sip.instance=\"<urn:uuid:1>\";expires=60, <sips:b@[::1]:5061?x=y>")
	f.Add("Contact: *\r\nExpires: 0")
	f.Add(`Authorization: Digest username="desk", realm="ata", nonce="00ff", response="", qop=auth, nc=1`)
	f.Fuzz(func(t *testing.T, headers string) {
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, Options{})
			desk, d := r.desk(), r.device("10.0.0.1:5060")
			d.signed("200")
			d.bare(headers, d.authorization("REGISTER", "sip:pbx"))
			synctest.Wait()
			c, _ := desk.dial(Invite{})
			c.HangUp()
			r.logged().lacks(t, "recovered from a panic")
		})
	})
}

func TestPhoneThatIgnoresChallengesIsOfferedOnlyMD5(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		r.desk()
		d := r.device("10.0.0.1:5060")
		for range maxIgnoredChallenges {
			d.sendRaw(d.bare().text)
			d.expect("401").has(t, "SHA-256")
			d.expect("401").has(t, "SHA-256")
		}
		d.bare()
		d.learn(d.expect("401").lacks(t, "SHA-256"))
		d.register("200")
		d.newCall("5000").request("INVITE", 1)
		d.expect("401").lacks(t, "SHA-256")
	})
}
