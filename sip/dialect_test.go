package sip

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"
)

const (
	farKey    = "thirty bytes of key and salt.."
	farInline = "inline:dGhpcnR5IGJ5dGVzIG9mIGtleSBhbmQgc2FsdC4u"
	strong    = "AES_CM_128_HMAC_SHA1_80"
	short     = "AES_CM_128_HMAC_SHA1_32"
)

func secureAudio(attributes ...string) string {
	return strings.Replace(audio(4000, "0", attributes...), "RTP/AVP", "RTP/SAVP", 1)
}

func inline(key string) string { return "inline:" + base64.StdEncoding.EncodeToString([]byte(key)) }

func TestSRTPOffersAreAnswered(t *testing.T) {
	key := "crypto:5 " + short + " " + farInline
	for name, tc := range map[string]struct {
		mode, offer, profile, suite, refusal string
	}{
		"secure":                   {srtpOptional, secureAudio("crypto:1 AEAD_AES_256_GCM "+farInline, key+"|2^31 WSH=64"), "SAVP", short, ""},
		"best effort":              {srtpOptional, audio(4000, "0", key), "AVP", short, ""},
		"best effort, required":    {srtpRequired, audio(4000, "0", key), "AVP", short, ""},
		"best effort, off":         {"", audio(4000, "0", key), "AVP", "", ""},
		"plain":                    {srtpOptional, audio(4000, "0"), "AVP", "", ""},
		"two streams, off":         {"", secureAudio(key) + "m=audio 4000 RTP/AVP 0\r\n", "AVP", "", ""},
		"plain, required":          {srtpRequired, audio(4000, "0"), "", "", "SRTP is required"},
		"secure, off":              {"", secureAudio(key), "", "", "SRTP is turned off"},
		"MKI":                      {srtpOptional, secureAudio(key + "|2^20|1:4"), "", "", "no usable key"},
		"short key":                {srtpOptional, secureAudio(key[:len(key)-4]), "", "", "no usable key"},
		"encryption parameter off": {srtpRequired, secureAudio(key + " UNENCRYPTED_SRTP"), "", "", "no usable key"},
	} {
		t.Run(name, func(t *testing.T) {
			simulate(t, func(t *testing.T, r *rig) {
				line, far := r.trunkSpeaking(Dialect{SRTP: tc.mode}), r.server.newCall(lobbyNumber)
				far.request("INVITE", 1, tc.offer)
				if tc.refusal != "" {
					far.expect("488")
					r.logged().has(t, tc.refusal).lacks(t, farInline[7:30])
					return
				}
				c, ev := line.incoming(t)
				c.Answer(20000)
				answer := far.final("200").has(t, "m=audio 20000 RTP/"+tc.profile+" 0")
				m := ev.expect(t, MediaChanged).Media
				if tc.suite == "" {
					answer.lacks(t, "crypto")
				} else if answer.has(t, "a=crypto:5 "+short+" "+inline(m.LocalKey)+"\r\n"); m.RemoteKey != farKey || len(m.LocalKey) != 30 {
					t.Errorf("keys %q and %q", m.LocalKey, m.RemoteKey)
				}
				if m.Suite != tc.suite {
					t.Errorf("media is %v", m)
				}
				far.request("ACK", 1)
				far.request("INVITE", 2, tc.offer)
				far.expect("200").has(t, answer.body()) // our key stays
			})
		})
	}
}

func TestWeOfferSRTP(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		far, line := r.server, r.trunkSpeaking(Dialect{SRTP: srtpRequired})
		_, ev := dialCentre(line)
		invite := far.expect("INVITE").has(t, "RTP/SAVP 0 8 101", "a=crypto:1 "+strong)
		far.reply(invite, "200 OK", far.contact(), secureAudio("crypto:2 "+short+" "+farInline))
		far.expect("ACK")
		m := ev.expect(t, MediaChanged, Answered).Media
		if invite.has(t, "a=crypto:2 "+short+" "+inline(m.LocalKey)).lacks(t, strong+" "+inline(m.LocalKey)); m.RemoteKey != farKey {
			t.Errorf("the remote key is %q", m.RemoteKey)
		}

		_, ev = dialCentre(line)
		far.reply(far.expect("INVITE").lacks(t, inline(m.LocalKey)), "200 OK", far.contact(), audio(4000, "0"))
		far.expect("ACK")
		far.expect("BYE")
		ev.expectEnd(t, 488)
	})
}

func TestOptionalSRTPFallsBackToPlain(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		_, ev := dialCentre(r.trunkSpeaking(Dialect{SRTP: srtpOptional}))
		r.server.reply(r.server.expect("INVITE").has(t, "RTP/AVP 0 8 101", "a=crypto:1 "), "200 OK", audio(4000, "0"))
		if m := ev.expect(t, MediaChanged, Answered).Media; m.Suite != "" || m.LocalKey != "" {
			t.Errorf("media is %v", m)
		}
	})
}

func TestKeysNeverPrint(t *testing.T) {
	e := Event{Media: Media{Suite: strong, LocalKey: farKey, RemoteKey: farKey}}
	text, err := json.Marshal(e)
	if text = fmt.Appendf(text, "%v %+v %#v", e, e, e); err != nil || bytes.Contains(text, []byte(farKey)) {
		t.Errorf("printed %s, %v", text, err)
	}
}

func TestHomeGatewayGetsPCMUAndNoEvents(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, far := r.trunkSpeaking(Dialect{Codecs: []string{"PCMU"}, NoEvents: true}), r.server.newCall(lobbyNumber)
		far.request("INVITE", 1, audio(4000, "8 0 101", "rtpmap:101 telephone-event/8000"))
		receive(t, line.calls).Answer(20000)
		far.final("200").has(t, "RTP/AVP 0\r\n").lacks(t, "telephone-event")
		far.request("ACK", 1)
		far.request("UPDATE", 2, audio(4000, "8"))
		far.expect("488")
		r.logged().has(t, "lacks PCMU")
		dialCentre(line)
		far.expect("INVITE").has(t, "RTP/AVP 0\r\n").lacks(t, "telephone-event")
	})
}

func TestBadDialects(t *testing.T) {
	for want, dialect := range map[string]Dialect{
		"G729":          {Codecs: []string{"PCMA", "G729"}},
		"once each":     {Codecs: []string{"PCMA", "pcma"}},
		"always":        {SRTP: "always"},
		"session timer": {SessionExpires: time.Minute},
	} {
		if err := dialect.check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", dialect, err, want)
		}
	}
}

func FuzzKey(f *testing.F) {
	f.Add("1 " + strong + " " + farInline + "|2^20 WSH=64")
	f.Fuzz(func(t *testing.T, value string) {
		if key, ok := parseKey(value); ok {
			if again, _ := parseKey(key.attribute()); again != key || len(key.master) != masterKeySize {
				t.Errorf("%q was read as %q", value, key.attribute())
			}
		}
	})
}
