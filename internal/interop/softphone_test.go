//go:build unix

package interop

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/policy"
)

// site is an adapter between two copies of baresip: the centre, on a trunk,
// and the dedicated phone.
type site struct {
	*ata
	centre, red *baresip
}

// startSite gives the line and the port an srtp setting, and both softphones
// the matching mediaenc. Empty ones mean plain RTP.
func startSite(t *testing.T, srtp, mediaenc string) site {
	t.Helper()
	var lineKey, portKey, account string
	if srtp != "" {
		lineKey, portKey, account = "srtp: "+srtp, ", srtp: "+srtp, ";mediaenc="+mediaenc
	}
	trunk := freeAddr(t)
	a := install(t, fmt.Sprintf(`lines:
  - name: %s
    number: %s
    server: %s
    register: false
    %s
    ports:
      - {name: red, type: sip, role: dedicated, password: %s%s}`, lobby, lobbyNumber, trunk, lineKey, password, portKey))
	a.serve()
	return site{
		ata:    a,
		centre: startBaresip(t, softphone{user: "119", addr: trunk, server: a.sip, trunk: true, voice: centreVoice, account: account}),
		red:    startBaresip(t, softphone{user: "red", server: a.sip, voice: phoneVoice, account: account}),
	}
}

// emergencyCall has the phone dial 119 and talk, and the centre hang up.
func (s site) emergencyCall() {
	s.t.Helper()
	s.red.dial("119")
	if caller := s.centre.answer(); !strings.Contains(caller, lobbyNumber) {
		s.t.Errorf("the centre was called by %s, want the line's number", caller)
	}
	s.red.await("CALL_ESTABLISHED")
	wantConversation(s.red, s.centre)
	s.centre.hangUp()
	s.awaitWaiting()
}

func (s site) awaitWaiting() {
	s.t.Helper()
	s.await(lobby, "a waiting phone", func(l lineStatus) bool {
		return len(l.Calls) == 0 && l.Ports[0].Tone == policy.WaitingTone
	})
}

func (s site) putDown() {
	s.t.Helper()
	s.red.hangUp()
	s.await(lobby, "an idle phone", func(l lineStatus) bool { return !l.Ports[0].OffHook })
}

// wantCallbackOnTheSameCall requires the callback to reach the phone unrung.
func (s site) wantCallbackOnTheSameCall() {
	s.t.Helper()
	s.centre.dial(lobbyNumber)
	s.centre.await("CALL_ESTABLISHED")
	wantConversation(s.red, s.centre)
	s.red.wantNo("CALL_CLOSED")
	s.red.wantNo("CALL_INCOMING")
	s.red.hangUp()
	s.centre.await("CALL_CLOSED")
}

func TestBaresipGetsTheCallbackOnItsEmergencyCall(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ name, srtp, mediaenc string }{
		{"RTP", "", ""},
		{"SRTP required", "required", "srtp-mand"},
		{"SRTP optional", "optional", "srtp"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			s := startSite(t, c.srtp, c.mediaenc)
			s.emergencyCall()
			s.wantCallbackOnTheSameCall()
			for b, calls := range map[*baresip]int{s.red: 1, s.centre: 2} {
				if secured := strings.Count(b.output(), "SRTP is Enabled"); c.srtp != "" && secured < calls {
					t.Errorf("%s encrypted %d of %d calls", b.name, secured, calls)
				}
				if strings.Contains(b.output(), "failed to decrypt") {
					t.Errorf("%s could not decrypt a packet", b.name)
				}
			}
		})
	}
}

func TestBaresipLiftedByHotlineGetsTheCallback(t *testing.T) {
	t.Parallel()
	s := startSite(t, "", "")
	s.emergencyCall()
	s.putDown()

	s.red.dial("*10")
	s.red.await("CALL_ESTABLISHED")
	s.awaitWaiting()
	s.wantCallbackOnTheSameCall()
}

func TestIdleBaresipIsRungByTheCallback(t *testing.T) {
	t.Parallel()
	s := startSite(t, "", "")
	s.emergencyCall()
	s.putDown()

	s.centre.dial(lobbyNumber)
	s.centre.await("CALL_RINGING")
	if caller := s.red.answer(); !strings.HasPrefix(caller, "sip:119@") {
		t.Errorf("the phone was rung by %s, want 119", caller)
	}
	s.red.awaitOutput("Priority: psap-callback")
	s.centre.await("CALL_ESTABLISHED")
	wantConversation(s.red, s.centre)
}

func TestLineTestRecordedByBaresipHoldsTheNumber(t *testing.T) {
	t.Parallel()
	s := startSite(t, "", "")
	s.red.dial("*11")
	s.red.await("CALL_ESTABLISHED")
	s.red.wantTone(phoneVoice) // the echo, which follows the sequence

	found := fsk.NewDecoder().Decode(s.red.recording())
	if len(found) != 1 || found[0].Number != lobbyNumber {
		t.Errorf("the recording holds %+v, want one message with %s", found, lobbyNumber)
	}
}

func TestBaresipOverTCPIsRungAndHolds(t *testing.T) {
	t.Parallel()
	trunk := freeAddr(t)
	a := install(t, fmt.Sprintf(`lines:
  - name: %s
    number: %s
    server: %s
    register: false
    ports:
      - {name: desk, type: sip, password: %s}`, lobby, lobbyNumber, trunk, password))
	a.serve()
	caller := startBaresip(t, softphone{user: "0355550199", addr: trunk, server: a.sip, trunk: true, voice: otherVoice})
	desk := startBaresip(t, softphone{user: "desk", server: a.sip, voice: phoneVoice, uri: ";transport=tcp", account: ";audio_codecs=PCMA"})

	caller.dial(lobbyNumber)
	desk.answer()
	wantConversation(desk, caller)
	desk.do("hold", "")
	desk.awaitOutput("a=recvonly") // the adapter's answer
	desk.do("resume", "")
	desk.awaitOutput(" 3 IN IP4") // the third version of the adapter's SDP
	caller.wantTone(desk.voice)
	// baresip stops recording when it holds, so a key shows that it hears again.
	caller.do("sndcode", "7")
	if key := desk.await("CALL_DTMF_START").Param; key != "7" {
		t.Errorf("after the hold the phone got the key %q, want 7", key)
	}
	caller.hangUp()
	desk.await("CALL_CLOSED")
}
