package rig

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/sip"
)

// Dialog is a call of a centre or a softphone. The methods that take one need the virtual network.
type Dialog interface{ ID() string }

var (
	directionLine = regexp.MustCompile(`a=(sendrecv|sendonly|recvonly|inactive)\r\n`)
	originVersion = regexp.MustCompile(`o=\S+ \d+ (\d+)`)
	bracketedURI  = regexp.MustCompile(`<([^>]+)>`)
	transferEnd   = regexp.MustCompile(`^SIP/2.0 ([2-6]\d\d) `)
)

// Hold has the far end of an answered call offer a direction: "sendonly" or "inactive".
func (r *Rig) Hold(call Dialog, direction string) {
	r.T.Helper()
	sdp := r.tapped(call, "an SDP", func(m tapped) bool { return m.sent && strings.HasPrefix(m.body(), "v=0") }).body()
	at := originVersion.FindStringSubmatchIndex(sdp)
	version, err := strconv.Atoi(sdp[at[2]:at[3]])
	r.Must(err)
	sdp = fmt.Sprint(sdp[:at[2]], version+1, directionLine.ReplaceAllString(sdp[at[3]:], ""), "a=", direction, "\r\n")
	r.insert(call, "INVITE", "Content-Type: application/sdp\r\n", sdp)
}

// Resume ends a [Rig.Hold].
func (r *Rig) Resume(call Dialog) { r.T.Helper(); r.Hold(call, "sendrecv") }

// PressByInfo has the far end send a key in an INFO request.
func (r *Rig) PressByInfo(call Dialog, key byte) {
	r.T.Helper()
	r.insert(call, "INFO", "Content-Type: application/dtmf-relay\r\n", fmt.Sprintf("Signal=%c\r\nDuration=160\r\n", key))
}

// Refer has the far end ask for a transfer to a number at the centre, or to a URN.
func (r *Rig) Refer(call Dialog, target string) {
	r.T.Helper()
	r.insert(call, "REFER", "Refer-To: <"+r.uriOf(target)+">\r\n", "")
}

// ReferOutcome waits for the SIP status with which a [Rig.Refer] ends.
func (r *Rig) ReferOutcome(call Dialog) int {
	r.T.Helper()
	asked := r.tapped(call, "a REFER", func(m tapped) bool { return strings.HasPrefix(m.text, "REFER ") })
	notice := r.tapped(call, "the end of the transfer", func(m tapped) bool {
		return m.header("Event") == fmt.Sprint("refer;id=", asked.sequence()) && transferEnd.MatchString(m.body())
	})
	status, err := strconv.Atoi(transferEnd.FindStringSubmatch(notice.body())[1])
	r.Must(err)
	return status
}

// Redirect answers an incoming call with 302 and a target, as for [Rig.Refer].
func (r *Rig) Redirect(call interface{ Reject(status int) }, target string) {
	gone := regexp.MustCompile(`^SIP/2.0 410 .*\r\n`)
	moved := "SIP/2.0 302 Moved Temporarily\r\nContact: <" + r.uriOf(target) + ">\r\n"
	r.amending(func(text string) string { return gone.ReplaceAllLiteralString(text, moved) }, func() { call.Reject(410) })
}

// CallWithheld has the centre call [LineNumber] anonymously, with the caller's
// number in P-Asserted-Identity unless that is empty.
func (r *Rig) CallWithheld(asserted string) (call *psap.Call) {
	r.amending(func(text string) string {
		if asserted == "" {
			return text
		}
		return strings.Replace(text, "\r\nPrivacy:", "\r\nP-Asserted-Identity: <"+r.uriOf(asserted)+">\r\nPrivacy:", 1)
	}, func() { call = r.Centre.Dial(LineNumber, sip.Identity{Absent: "private"}, false) })
	return call
}

// DenyCalls has the peers answer OPTIONS with 481 from now on, as a phone does that has restarted.
func (r *Rig) DenyCalls() {
	r.tap.setAmendment(func(text string) string {
		if !strings.Contains(text, " OPTIONS\r\n") {
			return text
		}
		return strings.Replace(text, "SIP/2.0 200 OK", "SIP/2.0 481 Call/Transaction Does Not Exist", 1)
	})
}

// Invite returns the latest INVITE that the adapter has sent in a call.
func (r *Rig) Invite(call Dialog) string {
	r.T.Helper()
	return r.tapped(call, "an INVITE", func(m tapped) bool { return !m.sent && strings.HasPrefix(m.text, "INVITE ") }).text
}

func (r *Rig) uriOf(target string) string {
	if strings.HasPrefix(target, "urn:") {
		return target
	}
	return "sip:" + strings.ReplaceAll(target, "#", "%23") + "@" + r.Centre.Addr().String()
}

// amending changes what the peers send because of a job.
func (r *Rig) amending(amend func(string) string, job func()) {
	r.Pass(0)
	before := r.tap.setAmendment(amend)
	job()
	r.Pass(0)
	r.tap.setAmendment(before)
}

func (r *Rig) tapped(call Dialog, what string, match func(tapped) bool) (found tapped) {
	r.T.Helper()
	r.Until("the call has "+what, func() (ok bool) {
		found, ok = r.tap.latest(call.ID(), match)
		return ok
	})
	return found
}

// insert sends a request in a peer's name, and waits until the adapter has accepted it.
func (r *Rig) insert(call Dialog, method, headers, body string) {
	r.T.Helper()
	answer := r.tapped(call, "been answered", func(m tapped) bool {
		return strings.HasPrefix(m.text, "SIP/2.0 200") && strings.HasSuffix(m.header("CSeq"), "INVITE")
	})
	ack := r.tapped(call, "been set up", func(m tapped) bool {
		return m.sent != answer.sent && m.header("CSeq") == fmt.Sprint(answer.sequence(), " ACK")
	})
	ours, theirs := ack.header("From"), ack.header("To")
	if !ack.sent {
		ours, theirs = theirs, ours
	}
	contactOf := func(peer bool) string {
		return r.tapped(call, "a Contact", func(m tapped) bool { return m.sent == peer && m.header("Contact") != "" }).header("Contact")
	}
	previous, _ := r.tap.latest(call.ID(), func(m tapped) bool { return m.sent && m.isRequest() })
	sequence := previous.sequence() + 1
	send := func(method, headers, body string) {
		m := ack
		m.sent, m.text = true, fmt.Sprintf("%s %s SIP/2.0\r\nVia: SIP/2.0/UDP %s;branch=z9hG4bK%[1]s%[4]d.%[5]x\r\nMax-Forwards: 70\r\n"+
			"From: %[6]s\r\nTo: %s\r\nCall-ID: %[5]s\r\nCSeq: %[4]d %[1]s\r\nContact: %[8]s\r\n%sContent-Length: %d\r\n\r\n%s",
			method, bracketedURI.FindStringSubmatch(contactOf(false))[1], ack.socket.LocalAddr(), sequence, call.ID(),
			ours, theirs, contactOf(true), headers, len(body), body)
		r.tap.record(m)
		_, err := m.socket.WriteToUDPAddrPort([]byte(m.text), m.adapter)
		r.Must(err)
	}
	r.tap.countInsertion(call.ID())
	send(method, headers, body)
	r.tapped(call, "a 2xx for its "+method, func(m tapped) bool {
		return !m.sent && strings.HasPrefix(m.text, "SIP/2.0 2") && m.header("CSeq") == fmt.Sprint(sequence, " ", method)
	})
	if method == "INVITE" {
		send("ACK", "", "")
	}
	r.settle()
}
