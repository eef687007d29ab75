package sip

import (
	"net/netip"
	"slices"

	sipgo "github.com/emiago/sipgo/sip"
)

// dialog is the addressing state of RFC 3261, section 12. It knows nothing of media.
type dialog struct {
	callID              string
	local, remote       address
	localTag, remoteTag string
	localSeq, remoteSeq uint32
	target              sipgo.Uri
	routes              []sipgo.Uri
	peer                peer // the hop that the dialog was set up through
	pinned              bool // every request goes to peer, whatever the target says
}

// answeringDialog returns the dialog that answering a request creates.
func answeringDialog(in *inbound) dialog {
	d := dialog{
		callID:    in.CallID().Value(),
		local:     address{name: in.To().DisplayName, uri: in.To().Address},
		remote:    address{name: in.From().DisplayName, uri: in.From().Address},
		localTag:  in.tag,
		remoteTag: tagOf(in.From().Params),
		remoteSeq: in.CSeq().SeqNo,
		target:    in.From().Address,
		routes:    recordedRoutes(in),
		peer:      in.peer,
	}
	d.refreshTarget(in)
	return d
}

// establishedBy returns the dialog that a response to our INVITE creates.
// Each fork of the INVITE makes its own.
func (d dialog) establishedBy(res *sipgo.Response) dialog {
	d.remoteTag = tagOf(res.To().Params)
	d.routes = recordedRoutes(res)
	slices.Reverse(d.routes)
	d.refreshTarget(res)
	return d
}

func recordedRoutes(msg headed) []sipgo.Uri {
	var routes []sipgo.Uri
	for _, route := range addresses(msg, "Record-Route") {
		routes = append(routes, route.uri)
	}
	return routes
}

func (d *dialog) refreshTarget(msg headed) {
	if contacts := addresses(msg, "Contact"); len(contacts) > 0 && !contacts[0].uri.Wildcard {
		d.target = contacts[0].uri
	}
}

// next builds the dialog's next request.
func (d *dialog) next(method sipgo.RequestMethod, headers ...sipgo.Header) *sipgo.Request {
	d.localSeq++
	return d.request(method, d.localSeq, headers...)
}

func (d *dialog) request(method sipgo.RequestMethod, seq uint32, headers ...sipgo.Header) *sipgo.Request {
	target, routes := d.target, d.routes
	if len(routes) > 0 && !routes[0].UriParams.Has("lr") { // a strict router
		target, routes = routes[0], append(slices.Clone(routes[1:]), target)
	}
	req := sipgo.NewRequest(method, target)
	for _, route := range routes {
		req.AppendHeader(&sipgo.RouteHeader{Address: route})
	}
	callID, maxForwards := sipgo.CallIDHeader(d.callID), sipgo.MaxForwardsHeader(70)
	req.AppendHeader(&maxForwards)
	req.AppendHeader(&sipgo.FromHeader{DisplayName: d.local.name, Address: d.local.uri, Params: tagParams(d.localTag)})
	req.AppendHeader(&sipgo.ToHeader{DisplayName: d.remote.name, Address: d.remote.uri, Params: tagParams(d.remoteTag)})
	req.AppendHeader(&callID)
	req.AppendHeader(&sipgo.CSeqHeader{SeqNo: seq, MethodName: method})
	req.AppendHeader(sipgo.NewHeader("User-Agent", userAgent))
	for _, h := range headers {
		req.AppendHeader(h)
	}
	req.SetBody(nil)
	return req
}

func tagParams(tag string) sipgo.HeaderParams {
	if tag == "" {
		return nil
	}
	return sipgo.HeaderParams{{K: "tag", V: tag}}
}

// nextHop returns where the dialog's requests go: the first route, or else
// the target. If that is a name, or an address that makes sense only behind
// someone else's NAT, they go through the hop that is known to work.
func (d *dialog) nextHop() peer {
	if d.pinned || d.peer.reliable() { // a dialog stays on its connection, and never falls from TLS to UDP
		return d.peer
	}
	uri := d.target
	if len(d.routes) > 0 {
		uri = d.routes[0]
	}
	if hop, ok := literalPeer(uri); ok && reachable(hop.addr.Addr(), d.peer.addr.Addr()) {
		return hop
	}
	return d.peer
}

// reachable reports whether an address learnt from source can mean the same to us.
func reachable(ip, source netip.Addr) bool {
	switch {
	case ip.IsLoopback():
		return source.IsLoopback()
	case ip.IsPrivate():
		return source.IsPrivate()
	}
	return ip.IsGlobalUnicast() && ip.Is4() == source.Is4()
}
