package sip

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestTurnsAreSpacedAfterABurst(t *testing.T) {
	var queue turns
	for _, now := range []time.Time{time.Unix(0, 0), time.Unix(60, 0)} {
		for n := 1; n <= 1000; n++ {
			if got, want := queue.take(now), time.Duration(max(0, n-100))*time.Millisecond; got != want {
				t.Fatalf("line %d waits %v, want %v", n, got, want)
			}
		}
	}
}

// queuedLine adds a line behind others, for whom it must wait some 5 s.
func (r *rig) queuedLine() testLine {
	r.agent.queue.post(func() {
		for range 5000 + turnsAtOnce {
			r.agent.lines.turns.take(time.Now())
		}
	})
	line := r.registering("secret")
	synctest.Wait()
	return line
}

func TestALineRegistersInItsTurn(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, s := r.queuedLine(), r.server
		s.expectSilence(4900 * time.Millisecond)
		s.reply(s.expectWithin(200*time.Millisecond, "REGISTER"), "200 OK")
		expectStatus(t, line, true, "")
	})
}

func TestACallDoesNotWaitForItsLinesTurn(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, s := r.queuedLine(), r.server
		line.Dial(Invite{To: "0355550199", MediaPort: 4000}, func(Event) {})
		s.reply(s.expectWithin(time.Millisecond, "REGISTER"), "200 OK")
		s.reply(s.expectWithin(time.Millisecond, "INVITE"), "486 Busy")
		s.expect("ACK")
		s.expectSilence(10 * time.Second) // its turn is spent
	})
}
