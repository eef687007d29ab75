package sip

import (
	"net/netip"
	"strings"
	"testing"
)

const mixedOffer = "v=0\nc=IN IP4 192.0.2.9\nm=image 5000 udptl t38\nm=audio 4000 RTP/AVP 0\nm=video 6000 RTP/AVP 31\n"

func TestUntidyOffers(t *testing.T) {
	remote := netip.MustParseAddrPort("192.0.2.9:4000")
	plain := Media{Remote: remote, Codec: "PCMU", Send: true, Receive: true}
	for offer, want := range map[string]Media{
		mixedOffer: plain,
		"s=\nt=0 0\nc=IN IP4 192.0.2.1\n\nm=audio  4000 RTP/AVP 0 \na=rtpmap:0 PCMU/8000/1\nb=X:1\nc=IN IP4 192.0.2.9": plain,
		"c=IN IP4 192.0.2.9\na=inactive\nm=audio 4000 RTP/AVP 0\na=sendrecv":                                           plain,
		audio(4000, "97 98 99", "rtpmap:97 pcma/8000", "rtpmap:98 telephone-event/16000", "rtpmap:99 telephone-event/8000"): {
			Remote: remote, Codec: "PCMA", PayloadType: 97, EventType: 99, Send: true, Receive: true},
		"c=IN IP4 0.0.0.0\nm=audio 4000 RTP/AVP 0": {Remote: netip.MustParseAddrPort("0.0.0.0:4000"), Codec: "PCMU", Receive: true},
	} {
		var s session
		if err := s.takeOffer([]byte(offer)); err != nil || s.media != want {
			t.Errorf("%q: got %+v, %v; want %+v", offer, s.media, err, want)
		}
	}
}

func TestOtherStreamsAreDeclinedInPlace(t *testing.T) {
	var s session
	s.bind(netip.MustParseAddr("192.0.2.1"), 20000)
	if err := s.takeOffer([]byte(mixedOffer)); err != nil {
		t.Fatal(err)
	}
	wire{text: string(s.reply())}.has(t, "m=image 0 udptl t38\r\nm=audio 20000 RTP/AVP 0\r\n", "a=sendrecv\r\nm=video 0 RTP/AVP 31\r\n")
}

func TestUselessOffers(t *testing.T) {
	for offer, want := range map[string]string{
		"v=0":                          "no audio",
		"m=audio":                      "incomplete",
		"m=audio 4000 RTP/AVP 0":       "address",
		audio(0, "0"):                  "disabled",
		audio(70000, "0"):              "malformed",
		audio(4000, "9 18"):            "no G.711",
		"m=audio 1 UDP/TLS/RTP/SAVP 0": "RTP/SAVP",
		strings.Repeat("m=video 1 RTP/AVP 31\n", maxStreams+1): "more than",
	} {
		if _, err := parseDescription([]byte(offer), Dialect{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", offer, err, want)
		}
	}
}

func FuzzOffer(f *testing.F) {
	f.Add(mixedOffer)
	f.Add(audio(4000, "8 0 101", "rtpmap:101 telephone-event/8000", "sendonly"))
	f.Fuzz(func(t *testing.T, offer string) {
		var ours, theirs session
		ours.bind(netip.MustParseAddr("192.0.2.1"), 20000)
		if ours.takeOffer([]byte(offer)) != nil {
			return
		}
		answer := ours.reply()
		if err := theirs.takeAnswer(answer); err != nil || theirs.media.Codec != ours.media.Codec || theirs.media.Remote != ours.local {
			t.Errorf("the answer %q reads as %+v, %v", answer, theirs.media, err)
		}
	})
}
