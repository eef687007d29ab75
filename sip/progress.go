package sip

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	// reliability is the option tag of RFC 3262.
	reliability = "100rel"

	// ringingPeriod repeats the 180, lest a proxy give up (RFC 3261, 13.3.1.1).
	ringingPeriod = time.Minute
	// prackPatience is how long an answer waits for a PRACK that it should follow.
	prackPatience = 2 * time.Second
)

// progress is the state of our provisional responses to an incoming INVITE.
type progress struct {
	rseq      uint32 // of the last reliable one
	unacked   bool
	withSDP   bool   // the unacknowledged one has a description
	described bool   // the caller has acknowledged a description
	next      func() // what waits for the PRACK
	answering bool   // that is the 200

	repeat, giveUp timer
}

// Ring tells the caller of an incoming call that a phone is ringing.
func (c *Call) Ring() { c.post(c.ring) }

// Progress starts early media on an incoming call, with our RTP on mediaPort.
// If the caller has made no offer and cannot take one yet, it is told of
// ringing instead, and MediaChanged waits for the answer.
func (c *Call) Progress(mediaPort uint16) {
	c.post(func() {
		if c.state == stateOffered && c.bindMedia(mediaPort) {
			c.startEarlyMedia()
		}
	})
}

func (c *Call) ring() {
	if c.state != stateOffered {
		return
	}
	c.after(&c.reminder, ringingPeriod, c.ring)
	switch p := &c.progress; {
	case !p.unacked:
		// A first reliable response would have to hold the offer that the INVITE lacked.
		c.sendProgress(sipgo.StatusRinging, nil, c.mustBeReliable() && c.session.media.Codec != "")
	case p.next == nil:
		p.next = c.ring
	}
}

func (c *Call) startEarlyMedia() {
	switch p := &c.progress; {
	case p.answering || p.described || p.unacked && p.withSDP:
	case p.unacked:
		p.next = c.startEarlyMedia
	case c.session.answerDue:
		c.sendProgress(sipgo.StatusSessionInProgress, c.session.render(c.session.agreed()), c.mustBeReliable())
		c.reportMedia()
	case c.mustBeReliable() || supports(c.incoming, reliability):
		c.sendProgress(sipgo.StatusSessionInProgress, c.session.offer(), true)
	default:
		c.ring()
	}
}

func (c *Call) mustBeReliable() bool { return hasToken(c.incoming, reliability, "Require") }

func (c *Call) sendProgress(status int, body []byte, reliably bool) {
	res := c.incoming.response(status, append(capabilities(), c.contact())...)
	setSDP(res, body)
	if p := &c.progress; reliably {
		if p.rseq == 0 {
			p.rseq = rand.Uint32N(1 << 30)
		}
		p.rseq++
		p.unacked, p.withSDP = true, body != nil
		res.AppendHeader(sipgo.NewHeader("Require", reliability))
		res.AppendHeader(sipgo.NewHeader("RSeq", strconv.Itoa(int(p.rseq))))
		c.repeat(&p.repeat, c.incoming.peer, res, t1, transactionTimeout)
		// RFC 3262 would refuse the call, but a person may yet answer it.
		c.after(&p.giveUp, transactionTimeout, c.resumeProgress)
	}
	c.incoming.respond(res)
}

// holdAnswer reports whether the 200 must wait, and if so has it sent later.
func (c *Call) holdAnswer() bool {
	p := &c.progress
	if !p.unacked || !p.withSDP {
		return false
	}
	if !p.answering {
		p.answering, p.next = true, c.connect
		c.after(&p.giveUp, prackPatience, c.resumeProgress)
	}
	return true
}

func (p *progress) stop() {
	p.repeat.stop()
	p.giveUp.stop()
	p.unacked, p.next = false, nil
}

func (c *Call) resumeProgress() {
	next := c.progress.next
	c.progress.stop()
	if next != nil {
		next()
	}
}

func (c *Call) onPrack(in *inbound) {
	p := &c.progress
	rack := strings.Fields(strings.Join(headerList(in, "RAck"), " "))
	if p.rseq == 0 || len(rack) == 0 || rack[0] != fmt.Sprint(p.rseq) {
		in.reply(sipgo.StatusCallTransactionDoesNotExists)
		return
	}
	if !p.unacked { // we gave up waiting, or the 200 overtook it
		in.reply(sipgo.StatusOK)
		return
	}
	p.described = p.described || p.withSDP
	if c.session.offering {
		in.reply(sipgo.StatusOK)
		c.completeOffer(sdpOf(in.Request))
	} else {
		c.session.answerDue = c.session.answerDue && !p.described
		c.onUpdate(in) // a PRACK may hold an offer too
	}
	c.resumeProgress()
}
