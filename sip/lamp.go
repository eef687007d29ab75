package sip

import sipgo "github.com/emiago/sipgo/sip"

// lamp is what a phone's devices are told of voice messages.
type lamp struct {
	summary string // empty until there is something to tell
	sent    []*outbound
}

// SetMessagesWaiting lights the message lamp of every device or puts it out,
// by a message summary (RFC 3842) that needs no subscription. It is sent again
// after each registration, since a device that restarts forgets it.
func (p *Phone) SetMessagesWaiting(waiting bool) {
	summary := "Messages-Waiting: no\r\n"
	if waiting {
		summary = "Messages-Waiting: yes\r\n"
	}
	p.agent.queue.post(func() {
		p.lamp.summary = summary
		p.showLamp()
	})
}

func (p *Phone) showLamp() {
	p.lamp.withdraw()
	if p.lamp.summary == "" || p.closed || p.agent.stopped() {
		return
	}
	for _, b := range p.callable() {
		out := &outbound{
			peer:   b.source,
			build:  func() *sipgo.Request { return p.summaryFor(b) },
			handle: func(*sipgo.Response) {}, // a device may well have no lamp
		}
		p.lamp.sent = append(p.lamp.sent, out)
		p.agent.request(out)
	}
}

// withdraw stops the retransmissions, which could undo a newer summary.
func (l *lamp) withdraw() {
	for _, out := range l.sent {
		out.tx.drop()
	}
	l.sent = nil
}

func (p *Phone) summaryFor(b binding) *sipgo.Request {
	contact := p.agent.contact(p.cfg.User, b.source)
	account := address{uri: contact.Address}
	account.uri.UriParams = nil // From may not name a transport
	d := dialog{callID: newToken(), localTag: newToken(), local: account, remote: account, target: b.uri}
	req := d.next(sipgo.NOTIFY, contact,
		sipgo.NewHeader("Event", "message-summary"),
		sipgo.NewHeader("Subscription-State", "active"),
		sipgo.NewHeader("Content-Type", "application/simple-message-summary"))
	req.SetBody([]byte(p.lamp.summary))
	return req
}
