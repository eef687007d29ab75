package sip

import (
	"slices"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	allowedMethods = "INVITE, ACK, CANCEL, BYE, OPTIONS, PRACK, UPDATE, INFO, REFER, NOTIFY"
	extensions     = reliability + ", " + sessionTimers + ", replaces, norefersub"
	acceptedTypes  = sdpType + ", " + dtmfRelayType + ", multipart/mixed"
)

func capabilities() []sipgo.Header {
	return []sipgo.Header{
		sipgo.NewHeader("Allow", allowedMethods),
		sipgo.NewHeader("Supported", extensions),
		sipgo.NewHeader("Accept", acceptedTypes),
	}
}

// refuseExtensions answers 420, and reports true, if the request requires what we lack.
func (in *inbound) refuseExtensions() bool {
	lacking := slices.DeleteFunc(headerList(in, "Require"), func(option string) bool {
		return slices.Contains(splitList(extensions), strings.ToLower(option))
	})
	if len(lacking) == 0 {
		return false
	}
	unsupported := printable(strings.Join(lacking, ", "))
	in.agent.warn(in.peer, "refused a request that requires an unsupported extension", "require", clip(unsupported))
	in.reply(sipgo.StatusBadExtension, sipgo.NewHeader("Unsupported", unsupported))
	return true
}
