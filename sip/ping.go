package sip

import sipgo "github.com/emiago/sipgo/sip"

// Ping asks whether the far end still has a connected call, with an OPTIONS in
// its dialog. It runs done, as it would an event handler, with the final status:
// 481 if the call is unknown there, 408 for silence and 503 for a transport
// failure. The call goes on whatever the status is.
func (c *Call) Ping(done func(status int)) {
	c.post(func() {
		c := c.answeredLeg()
		if c.state != stateConnected {
			return
		}
		c.request(&c.dialog, sipgo.OPTIONS, func(res *sipgo.Response) {
			if !res.IsProvisional() {
				done(res.StatusCode)
			}
		})
	})
}
