package sip

import sipgo "github.com/emiago/sipgo/sip"

// clearing is what the far end has yet to confirm of a call's end.
type clearing struct {
	byes      int  // without a final response
	cancelled bool // the CANCEL has had its final response
	waiting   []func()
}

// HangUpThen is [Call.HangUp] for a caller who needs the far end's channel. It
// runs done, as it would an event handler, once the BYE or CANCEL has its final
// response or has timed out, or at once if the call needs neither.
func (c *Call) HangUpThen(done func()) {
	c.post(func() {
		legs := []*Call{c}
		if c.fork != nil && len(c.fork.legs) > 0 {
			legs = append([]*Call(nil), c.fork.legs...)
		}
		c.guard(c.hangUp)
		left := len(legs)
		for _, leg := range legs {
			leg.clearing.waiting = append(leg.clearing.waiting, func() {
				if left--; left == 0 {
					done()
				}
			})
			leg.checkCleared()
		}
	})
}

// bye ends one of the call's dialogs.
func (c *Call) bye(d *dialog) {
	c.clearing.byes++
	c.request(d, sipgo.BYE, func(res *sipgo.Response) {
		if !res.IsProvisional() {
			c.clearing.byes--
			c.checkCleared()
		}
	})
}

// onCancelResponse does not count a refusal: an answer has probably crossed the CANCEL.
func (c *Call) onCancelResponse(res *sipgo.Response) {
	if res.IsSuccess() {
		c.clearing.cancelled = true
		c.checkCleared()
	}
}

func (c *Call) checkCleared() {
	if c.clearing.byes > 0 || c.state != stateReleased && !c.clearing.cancelled {
		return
	}
	waiting := c.clearing.waiting
	c.clearing.waiting = nil
	for _, done := range waiting {
		survive(c.local.log, done)
	}
}
