package sip

import (
	"slices"

	sipgo "github.com/emiago/sipgo/sip"
)

const statusBadEvent = 489

// registrar is what an agent knows of SIP phones.
type registrar struct {
	phones  phoneBook
	welcome func(user string) (PhoneConfig, bool) // Options.Guests
	nonces  *nonceMint

	// The rest belongs to the queue.
	open    map[*Phone]bool
	guests  map[*Phone]bool
	guesses guessCounter
	offers  algorithmOffers
}

func newRegistrar(guests func(string) (PhoneConfig, bool)) *registrar {
	return &registrar{
		welcome: guests,
		nonces:  newNonceMint(),
		open:    make(map[*Phone]bool),
		guests:  make(map[*Phone]bool),
		offers:  make(algorithmOffers),
	}
}

func (r *registrar) stop() {
	for p := range r.open {
		p.close()
	}
}

// isFromPhone reports whether to treat a request outside any dialog as a SIP
// phone's. A line's trusted network may hold phones too, whose calls must not
// be taken for the network's.
func (a *Agent) isFromPhone(in *inbound) bool {
	r := a.registrar
	switch {
	case r.welcome == nil && r.phones.empty() && a.cluster.Load() == nil:
		return false
	case in.Method == sipgo.REGISTER || !a.lines.isNetwork(in.peer):
		return true
	}
	p := r.phones.find(userOf(in.From().Address))
	if p == nil || a.lines.servers[in.peer.origin()] > 0 {
		return false
	}
	return p.knows(in.peer) || in.IsInvite() && a.lines.match(in) == nil
}

// onPhoneRequest challenges only what changes something, and answers the rest
// alike for every user, so that nobody learns which users exist.
func (a *Agent) onPhoneRequest(in *inbound) {
	switch in.Method {
	case sipgo.REGISTER:
		if p := a.authenticate(in, in.To().Address); p != nil {
			a.track(in)
			p.onRegister(in)
		}
	case sipgo.INVITE:
		if p := a.authenticate(in, in.From().Address); p != nil {
			a.takeCall(in, &p.local, p.onCall)
		}
	case sipgo.OPTIONS:
		in.reply(sipgo.StatusOK, capabilities()...)
	case sipgo.SUBSCRIBE, sipgo.PUBLISH:
		in.reply(statusBadEvent)
	case sipgo.NOTIFY:
		if slices.Contains(headerList(in, "Event", "o"), "keep-alive") {
			in.reply(sipgo.StatusOK)
			return
		}
		in.reply(sipgo.StatusCallTransactionDoesNotExists)
	case sipgo.BYE:
		in.reply(sipgo.StatusCallTransactionDoesNotExists)
	default:
		in.reply(sipgo.StatusMethodNotAllowed, capabilities()...)
	}
}

// candidate returns a user's phone, or else the guest that the user would
// become, or nil. A guest costs nothing until it is admitted.
func (a *Agent) candidate(user string) *Phone {
	r := a.registrar
	if p := r.phones.find(user); p != nil || r.welcome == nil || user == "" {
		return p
	}
	cfg, ok := r.welcome(user)
	if !ok {
		return nil
	}
	cfg.User = user
	p, err := a.newPhone(cfg)
	if err != nil {
		return nil
	}
	p.guest = true
	return p
}

// admit returns a candidate that has proved itself, once there is room for it.
// If there is none, admit refuses the request and returns nil.
func (a *Agent) admit(in *inbound, p *Phone) *Phone {
	r := a.registrar
	if !p.guest || r.guests[p] {
		return p
	}
	if !r.makeRoomForGuest() || !r.phones.add(p) {
		a.warn(in.peer, "refused a SIP phone: there are too many guests", "limit", maxGuests)
		in.reply(sipgo.StatusServiceUnavailable)
		return nil
	}
	r.guests[p] = true
	p.open()
	return p
}

func (r *registrar) makeRoomForGuest() bool {
	if len(r.guests) < maxGuests {
		return true
	}
	for p := range r.guests {
		if len(p.bindings) == 0 && len(p.local.calls) == 0 {
			r.nonces.retire()
			r.phones.remove(p)
			p.close()
		}
	}
	return len(r.guests) < maxGuests
}
