package sip

import (
	"cmp"
	"fmt"
	"net/netip"
)

// EventKind says what happened to a call.
type EventKind uint8

const (
	// Ringing means that the far end of an outgoing call is being alerted.
	Ringing EventKind = iota + 1
	// MediaChanged comes when offer and answer complete or change, early
	// media and hold included, and before Answered.
	MediaChanged
	// Answered means that an outgoing call was answered.
	Answered
	// Ended comes exactly once, last, whichever side ended the call.
	Ended
	// KeyPressed means that a key came in an INFO request.
	KeyPressed
	// Referred means that the far end asks to transfer the call. Tell it the
	// outcome with [Call.ReferResult].
	Referred
)

// Event is a change in a call.
type Event struct {
	Kind EventKind
	// Media is the call's audio as last agreed.
	Media Media
	// Err is set on Ended: nil for normal clearing, or else a [*StatusError].
	Err error
	// Key is set on KeyPressed: one of "0123456789*#ABCD", or '!' for a hook flash.
	Key byte
	// Target is set on Referred: the user or number to transfer to.
	Target string
	// Replaces is set on Referred if the transfer is attended: it is the
	// other call of the same line or phone that the request names.
	Replaces *Call
}

// Media is the audio stream that both sides agreed on.
type Media struct {
	Remote netip.AddrPort
	// Signaller is where the far end's SIP comes from. Behind NAT its audio
	// comes from there too, whatever Remote says.
	Signaller netip.Addr
	// Codec is "PCMU" or "PCMA".
	Codec       string
	PayloadType uint8
	// EventType is the payload type of RFC 4733 events, or 0 if there are none.
	EventType uint8
	// Send and Receive are seen from our side. Hold clears one or both.
	Send, Receive bool
	// Suite is "AES_CM_128_HMAC_SHA1_80" or "AES_CM_128_HMAC_SHA1_32", or
	// empty for plain RTP.
	Suite string
	// LocalKey protects what we send, and RemoteKey what we receive. Each is
	// a raw master key followed by its salt.
	LocalKey, RemoteKey string `json:"-"`
}

// String describes the stream without its keys.
func (m Media) String() string {
	return fmt.Sprintf("%s/%d to %s, events %d, send %t, receive %t, %s",
		m.Codec, m.PayloadType, m.Remote, m.EventType, m.Send, m.Receive, cmp.Or(m.Suite, "unencrypted"))
}

// GoString keeps the keys out of %#v too.
func (m Media) GoString() string { return m.String() }
