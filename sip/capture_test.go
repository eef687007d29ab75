package sip

import "testing"

func TestCaptureLeavesOutKeysAndUpkeep(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, c, _ := r.connected(r.trunk())
		captures := make(chan Capture, 16)
		r.agent.SetCapture(func(c Capture) { captures <- c })
		far.request("OPTIONS", 1)
		far.expect("200")
		far.requestWithBody("INFO", 2, "application/dtmf-relay", "Signal=7")
		far.expect("200")

		info := receive(t, captures).Trace()
		wire{text: info.Text}.has(t, "INFO sip:").lacks(t, "Signal=")
		if answer := receive(t, captures).Trace(); info.Sent || !answer.Sent || answer.CallID != c.ID() {
			t.Errorf("got %+v, then %+v", info, answer)
		}
	})
}
