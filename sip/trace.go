package sip

import (
	"regexp"
	"strings"
	"time"
	"unicode"
)

// Trace is one SIP message as it crossed the wire.
type Trace struct {
	Time time.Time
	Sent bool
	// Peer is the far address and port, and Transport is "UDP", "TCP" or "TLS".
	Peer, Transport string
	CallID          string
	// Text is the message, with digest responses and SRTP keys masked and
	// control characters replaced.
	Text string
}

// SetTrace gives every message to f from now on, even one that does not parse.
// Like any callback, f must not block. Nil turns the trace off.
func (a *Agent) SetTrace(f func(Trace)) {
	if f == nil {
		a.tracer.Store(nil)
		return
	}
	a.tracer.Store(&f)
}

var (
	callIDLine = regexp.MustCompile(`(?im)^(?:call-id|i)[ \t]*:[ \t]*(\S+)`)
	// Each pattern's first group is what comes before the secret.
	secrets = []*regexp.Regexp{
		regexp.MustCompile(`(?i)(\b(?:response|rspauth)\s*=\s*"?)[^",\s]+`),
		regexp.MustCompile(`(?i)(authorization\s*:\s*(?:basic|bearer)\s+)\S+`),
		regexp.MustCompile(`(?i)(\binline:)[^|;\s]+`),
		regexp.MustCompile(`(?m)(^k=|^a=key-mgmt:)[^\r\n]+`),
	}
)

func (a *Agent) trace(sent bool, p peer, data []byte) {
	f := a.tracer.Load()
	if f == nil {
		return
	}
	t := Trace{Time: time.Now(), Sent: sent, Peer: p.String(), Transport: p.transport, Text: maskSecrets(string(data))}
	if match := callIDLine.FindStringSubmatch(t.Text); match != nil {
		t.CallID = match[1]
	}
	a.postBounded(peer{}, parsedSize(data), func() {
		if a.tracer.Load() == f {
			(*f)(t)
		}
	})
}

func maskSecrets(text string) string {
	for _, secret := range secrets {
		text = secret.ReplaceAllString(text, "${1}***")
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && !strings.ContainsRune("\r\n\t", r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
