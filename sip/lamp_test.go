package sip

import (
	"testing"
	"time"
)

func TestLampFollowsChangesAndRegistrations(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		desk, d := r.desk(), r.device("192.0.2.50:5060")
		d.register("200")
		d.expectSilence(time.Second)

		desk.SetMessagesWaiting(true)
		d.expect("NOTIFY "+d.uri).has(t, "Event: message-summary", "application/simple-message-summary", "Messages-Waiting: yes")
		desk.SetMessagesWaiting(false)
		d.reply(d.expect("NOTIFY").has(t, "Messages-Waiting: no"), "200 OK")
		d.expectSilence(10 * time.Second) // the unanswered "yes" is not repeated

		d.register("200")
		d.reply(d.expect("NOTIFY").has(t, "Messages-Waiting: no"), "489 Bad Event")
		d.expectSilence(10 * time.Second)
	})
}
