package psap

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// subscriber is a user of the registrar, or a number behind the trunk.
type subscriber struct {
	name    string
	onTrunk bool
}

// dispatcher is the softphone of a person who plays the centre.
func dispatcher() subscriber { return subscriber{name: "dispatcher"} }

func (s subscriber) String() string {
	if s.onTrunk {
		return cmp.Or(s.name, "a withheld number") + " on the trunk"
	}
	return s.name
}

// IsCentre reports whether a number reaches the centre. The emergency numbers of
// several countries do, also after outside-line digits, so that none of them is passed on.
func (p *Plan) IsCentre(number string) bool {
	return policy.Numbering{}.MayReachEmergency(number) || slices.Contains(p.Answer, number)
}

func (n *Network) isRegistered(user string) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.registered[user]
}

// route finds whom an ordinary number reaches.
func (n *Network) route(caller subscriber, number string) (subscriber, error) {
	user, aliased := n.plan.Numbers[number]
	if !aliased {
		user = number
	}
	switch {
	case n.isRegistered(user):
		return subscriber{name: user}, nil
	case aliased:
		return subscriber{}, fmt.Errorf("%s belongs to %s, which is not registered", number, user)
	case number == "" || strings.Trim(number, "+*#0123456789") != "":
		return subscriber{}, fmt.Errorf("%q is not registered", number)
	case n.plan.Trunk != "" && !caller.onTrunk:
		return subscriber{number, true}, nil
	}
	others := n.others(caller)
	switch len(others) {
	case 0:
		return subscriber{}, fmt.Errorf("nobody else is registered to take %s", number)
	case 1:
		return subscriber{name: others[0]}, nil
	}
	return subscriber{}, fmt.Errorf("%s could be any of %d users: dial a user's name, or give --number %s=USER", number, len(others), number)
}

// others lists the registered users, less the caller and the dispatcher.
func (n *Network) others(caller subscriber) []string {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.DeleteFunc(slices.Collect(maps.Keys(n.registered)), func(user string) bool {
		s := subscriber{name: user}
		return s == caller || s == dispatcher()
	})
}

// numberOf returns a subscriber's lowest alias, or else its name.
func (n *Network) numberOf(s subscriber) string {
	for _, number := range slices.Sorted(maps.Keys(n.plan.Numbers)) {
		if s == (subscriber{name: n.plan.Numbers[number]}) {
			return number
		}
	}
	return s.name
}

// relayed returns the call that passes an incoming one on, under the caller's number.
func (n *Network) relayed(from *leg) sip.Invite {
	caller := from.sip.Caller()
	caller.Number = n.numberOf(from.far)
	return sip.Invite{To: from.Callee(), From: &caller}
}

// marked returns a call from the centre.
func (n *Network) marked(to string) sip.Invite {
	return sip.Invite{To: to, From: &n.plan.From, Callback: n.plan.Priority}
}

func describeCaller(invite sip.Invite) string {
	text := "from " + invite.From.Number
	if invite.From.Absent != "" {
		text = "with no number (" + invite.From.Absent + ")"
	}
	if invite.Callback {
		text += ", with Priority: psap-callback"
	}
	return text
}
