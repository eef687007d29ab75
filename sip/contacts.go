package sip

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

// onRegister follows RFC 3261, section 10.3: all of a request's changes are made, or none.
func (p *Phone) onRegister(in *inbound) {
	if in.refuseExtensions() {
		return
	}
	list, refusal := p.bindingsAfter(in)
	if refusal != nil {
		p.agent.warn(in.peer, "refused a SIP phone's registration", "phone", p.cfg.User, "reason", refusal.Reason)
		var headers []sipgo.Header
		if refusal.Code == sipgo.StatusIntervalToBrief {
			headers = append(headers, sipgo.NewHeader("Min-Expires", wholeSeconds(minBindingLife)))
		}
		in.reply(refusal.Code, headers...)
		return
	}
	if len(list) != len(p.bindings) {
		p.local.log.Info("a SIP phone's registration changed", "source", in.peer.String(), "devices", len(list))
	}
	if in.Contact() != nil { // without one it is a query
		p.setBindings(list)
	}
	in.reply(sipgo.StatusOK, p.listBindings(in)...)
	if in.Contact() != nil {
		p.showLamp()
	}
}

func (p *Phone) bindingsAfter(in *inbound) ([]binding, *StatusError) {
	named := headerList(in, "Contact")
	contacts := addresses(in, "Contact")
	switch {
	case slices.Contains(named, "*"):
		if len(named) > 1 || requestedLife(in, nil) != 0 {
			return nil, &StatusError{sipgo.StatusBadRequest, "Contact: * must stand alone, with Expires: 0"}
		}
		if slices.ContainsFunc(p.bindings, in.precedes) {
			return nil, outOfOrder()
		}
		return nil, nil
	case len(contacts) != len(named):
		return nil, &StatusError{sipgo.StatusBadRequest, "a contact is not a valid address"}
	case len(contacts) > maxBindings:
		return nil, &StatusError{sipgo.StatusForbidden, fmt.Sprintf("a phone may have at most %d contacts", maxBindings)}
	}
	list := slices.Clone(p.bindings)
	for _, contact := range contacts {
		life := requestedLife(in, contact.params)
		b := newBinding(in, contact, life)
		switch {
		case !usableContact(b.Contact):
			return nil, &StatusError{sipgo.StatusBadRequest, fmt.Sprintf("a contact must be a SIP URI of at most %d bytes", maxContact)}
		case life > 0 && life < minBindingLife:
			return nil, &StatusError{sipgo.StatusIntervalToBrief, "it must last at least " + minBindingLife.String()}
		case slices.ContainsFunc(p.bindings, func(old binding) bool { return b.sameDevice(old) && in.precedes(old) }):
			return nil, outOfOrder()
		}
		list = slices.DeleteFunc(list, b.sameDevice)
		if life > 0 {
			list = append(slices.DeleteFunc(list, in.outdates), b)
		}
	}
	return newest(list), nil
}

func outOfOrder() *StatusError {
	return &StatusError{sipgo.StatusInternalServerError, "a later REGISTER has already been taken"}
}

// precedes reports whether a REGISTER is no newer than the one that made b.
func (in *inbound) precedes(b binding) bool {
	return b.callID == clip(in.CallID().Value()) && in.CSeq().SeqNo <= b.seq
}

// outdates reports whether b was left by the sender before it restarted: many
// phones make up a new contact each time, and would be rung once for each.
func (in *inbound) outdates(b binding) bool {
	return b.source.direct() == in.peer.direct() && b.callID != clip(in.CallID().Value()) && len(headerList(in, "Via")) == 1
}

func newBinding(in *inbound, contact address, life time.Duration) binding {
	contact.uri.Headers = nil // they may not stand in a request line
	b := binding{uri: contact.uri, source: in.peer, callID: clip(in.CallID().Value()), seq: in.CSeq().SeqNo}
	b.Binding = Binding{
		Contact:   contact.uri.String(),
		Source:    in.peer.addr.String(),
		Transport: strings.ToLower(in.peer.transport),
		Entry:     in.agent.entryOf(in.peer),
		Expires:   time.Now().Add(life),
		Instance:  clip(printable(strings.Trim(contact.params.GetOr("+sip.instance", ""), `"<>`))),
	}
	if h := in.GetHeader("User-Agent"); h != nil {
		b.UserAgent = clip(printable(h.Value()))
	}
	return b
}

// requestedLife reads a contact's own expiry, or else the request's, and caps it.
func requestedLife(in *inbound, params sipgo.HeaderParams) time.Duration {
	for _, text := range append([]string{params.GetOr("expires", "")}, headerList(in, "Expires")...) {
		if n, err := strconv.ParseUint(text, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
			return min(time.Duration(n)*time.Second, maxBindingLife)
		}
	}
	return maxBindingLife
}

// listBindings returns the headers of a 200. The newest binding comes first and
// is repeated in Expires, for phones that look no further; many set their clocks by Date.
func (p *Phone) listBindings(in *inbound) []sipgo.Header {
	headers := []sipgo.Header{sipgo.NewHeader("Date", time.Now().UTC().Format(http.TimeFormat))}
	for i, b := range slices.Backward(p.bindings) {
		left := wholeSeconds(max(time.Until(b.Expires), time.Second))
		headers = append(headers, sipgo.NewHeader("Contact", "<"+b.Contact+">;expires="+left))
		if i == len(p.bindings)-1 && in.precedes(b) {
			headers = append(headers, sipgo.NewHeader("Expires", left))
		}
	}
	return headers
}

func wholeSeconds(d time.Duration) string {
	return strconv.Itoa(int(d.Round(time.Second) / time.Second))
}
