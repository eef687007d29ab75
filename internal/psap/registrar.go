package psap

import (
	"fmt"

	"github.com/ata/ata/sip"
)

// ListenAsRegistrar starts a centre that also registers any user who knows the
// password, and takes their calls.
func ListenAsRegistrar(options Options, password string) (centre *Centre, err error) {
	ready := make(chan struct{})
	defer close(ready)
	centre, err = listen(options, func(user string) (sip.PhoneConfig, bool) {
		<-ready
		return sip.PhoneConfig{User: user, Password: password, OnCall: centre.take}, true
	})
	return centre, err
}

// DialUser calls every place where a user is registered.
func (c *Centre) DialUser(user string, from sip.Identity) *Call {
	phone, known := c.agent.Phone(user)
	if !known {
		return failedCall(fmt.Errorf("%s has not registered", user))
	}
	return c.place(phone, sip.Invite{To: user, From: &from})
}
