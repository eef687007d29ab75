package sip

import (
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// hangUpAndCount hangs up, and returns a check of how often done has run.
func hangUpAndCount(t *testing.T, c *Call) func(want int32) {
	var runs atomic.Int32
	c.HangUpThen(func() { runs.Add(1) })
	return func(want int32) {
		t.Helper()
		synctest.Wait()
		if got := runs.Load(); got != want {
			t.Fatalf("done has run %d times, want %d", got, want)
		}
	}
}

func TestHangUpThenWaitsForTheFinalResponseToBye(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, c, _ := r.answered(r.trunk())
		done := hangUpAndCount(t, c)
		done(0)
		far.request("ACK", 1)
		bye := r.server.expect("BYE")
		r.server.reply(bye, "100 Trying")
		r.server.reply(bye, "407 Who", `Proxy-Authenticate: Digest realm="edge", nonce="n"`)
		done(0)
		r.server.reply(r.server.expect("BYE"), "200 OK")
		done(1)
		hangUpAndCount(t, c)(1)
		r.expectNothingKept()
		done(1)
	})
}

func TestHangUpThenWaitsForCancelOrTheAnswerThatCrossedIt(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		ringing := func() (invite wire, done func(int32)) {
			c, _ := dialCentre(line)
			invite = r.server.expect("INVITE")
			r.server.reply(invite, "180 Ringing")
			return invite, hangUpAndCount(t, c)
		}
		_, done := ringing()
		done(0)
		r.server.reply(r.server.expect("CANCEL"), "200 OK")
		done(1)

		invite, done := ringing()
		r.server.reply(r.server.expect("CANCEL"), "481 Too Late")
		r.server.reply(invite, "200 OK", r.server.contact(), audio(4000, "0"))
		r.server.expect("ACK")
		r.server.expect("BYE")
		done(0)
		r.server.during(transactionTimeout + time.Second)
		done(1)
	})
}

func TestHangUpThenDoesNotWaitForARefusal(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		r.server.newCall(lobbyNumber).request("INVITE", 1, audio(4000, "0"))
		c, _ := line.incoming(t)
		hangUpAndCount(t, c)(1)
	})
}
