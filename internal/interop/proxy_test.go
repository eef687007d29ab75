//go:build unix

package interop

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/phoneport"
)

// Voices, in Hz, that are unlike any call-progress tone or key.
const (
	centreVoice = 550
	phoneVoice  = 1050
	otherVoice  = 1850
)

// serveBehindKamailio runs an adapter that registers as 1001 and trusts one certificate.
func serveBehindKamailio(t *testing.T, k *kamailio, transport string, authority []byte) *ata {
	t.Helper()
	settings := "transport: " + transport
	if transport == "tls" {
		settings += "\n    tls: {ca: ca.pem}"
	}
	a := install(t, fmt.Sprintf(`lines:
  - name: %s
    number: %s
    server: %s
    username: 1001
    password: %s
    %s
    ports:
      - {name: red, role: dedicated}`, lobby, lobbyNumber, k.addr(transport), password, settings))
	a.write("ca.pem", authority)
	a.serve()
	return a
}

// wantTalk requires an analog phone and a softphone to hear each other.
func (p *phone) wantTalk(far *baresip) {
	p.t.Helper()
	p.ear.Reset()
	p.Say(audiocheck.Tone(phoneVoice))
	defer p.Say(nil)
	far.wantTone(phoneVoice)
	eventually(p.t, "the voice of "+far.name, func() error {
		if !p.ear.Heard(far.voice) {
			return fmt.Errorf("no %g Hz in %d samples", far.voice, len(p.ear.Samples()))
		}
		return nil
	})
}

func awaitNoCalls(a *ata) {
	a.t.Helper()
	a.await(lobby, "the end of the call", func(l lineStatus) bool { return len(l.Calls) == 0 })
}

func TestCallAndCallbackThroughKamailio(t *testing.T) {
	t.Parallel()
	for _, transport := range []string{"udp", "tcp", "tls"} {
		t.Run(transport, func(t *testing.T) {
			t.Parallel()
			binary(t)
			k := startKamailio(t)
			centre := startBaresip(t, softphone{user: "119", server: k.plain, voice: centreVoice})
			a := serveBehindKamailio(t, k, transport, k.certificate)
			a.await(lobby, "the registration", func(l lineStatus) bool { return l.Up })
			k.awaitOutput("registered 1001 over " + transport)

			red := a.plugIn("red")
			lift(a, red)
			must(t, red.Dial("119"))
			centre.answer()
			k.awaitOutput("relayed ACK from 1001 over " + transport)
			red.wantTalk(centre)
			centre.hangUp()
			awaitNoCalls(a)

			centre.dial("1001")
			centre.await("CALL_ESTABLISHED")
			red.wantTalk(centre)
			if red.noticed(phoneport.HeardCAR) || red.noticed(phoneport.BellOn) {
				t.Error("the lifted phone was rung")
			}
			red.HangUp()
			centre.await("CALL_CLOSED")
			k.awaitOutput("relayed BYE from 1001 over " + transport)
			if strings.Contains(k.output(), "malformed") {
				t.Error("Kamailio found a request malformed")
			}
		})
	}
}

func TestKamailioWithAnUntrustedCertificateIsRefused(t *testing.T) {
	t.Parallel()
	binary(t)
	k := startKamailio(t)
	another, _ := selfSigned(t)
	a := serveBehindKamailio(t, k, "tls", another)
	line := a.await(lobby, "the refusal", func(l lineStatus) bool { return strings.Contains(l.Reason, "certificate") })
	if line.Up || strings.Contains(k.output(), "registered 1001") {
		t.Errorf("the line registered: %+v", line)
	}
}
