package sip

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"net/netip"
	"slices"
)

// defaultEventType is the payload type that we offer for RFC 4733 events.
const defaultEventType = 101

// session is a call's offer and answer state (RFC 3264). It knows nothing of
// the messages that carry them.
type session struct {
	dialect     Dialect
	masters     [len(suites)]string
	local       netip.AddrPort
	id, version uint64
	last        []byte // what we last sent

	remote    description // what they last sent
	media     Media       // as agreed; zero until then
	offering  bool        // our offer has no final answer
	answerDue bool        // their offer has no answer
}

// bind sets where we receive audio.
func (s *session) bind(ip netip.Addr, port uint16) {
	s.local = netip.AddrPortFrom(ip, port)
	s.id = rand.Uint64N(1 << 31)
}

// masterKey returns our key for a suite. It lasts for the session, so that a
// re-INVITE does not disturb the audio.
func (s *session) masterKey(suite string) string {
	key := &s.masters[slices.Index(suites[:], suite)]
	if *key == "" {
		*key = newMasterKey()
	}
	return *key
}

// offer returns our offer: all that the dialect allows at first, and later what is in use.
func (s *session) offer() []byte {
	s.offering = true
	ours := s.agreed()
	if s.media.Codec == "" {
		ours = s.everything()
	}
	ours.sends, ours.receives = true, true
	return s.render(ours)
}

// repeatOffer returns an offer that changes nothing, not even a hold.
func (s *session) repeatOffer() []byte {
	s.offering = true
	return s.last
}

func (s *session) everything() description {
	ours := description{addr: s.local, codecs: s.dialect.offered(), profile: plainProfile}
	if !s.dialect.NoEvents {
		ours.eventType = defaultEventType
	}
	if s.dialect.SRTP == srtpRequired {
		ours.profile = secureProfile
	}
	if s.dialect.encrypts() {
		for i, suite := range suites {
			ours.keys = append(ours.keys, sdesKey{uint64(i + 1), suite, s.masterKey(suite)})
		}
	}
	return ours
}

// reply returns the body of a 200: the answer that is due, or else an offer.
func (s *session) reply() []byte {
	if !s.answerDue {
		return s.offer()
	}
	s.answerDue = false
	return s.render(s.agreed())
}

// agreed describes our side of the stream. It has one codec, so that the far
// end cannot switch, and nothing that they did not list.
func (s *session) agreed() description {
	ours := description{
		addr:      s.local,
		profile:   s.remote.profile,
		codecs:    []codec{{s.media.Codec, s.media.PayloadType}},
		eventType: s.media.EventType,
		sends:     s.remote.receives,
		receives:  s.remote.sends,
		before:    s.remote.before,
		after:     s.remote.after,
	}
	if s.media.Suite != "" {
		ours.keys = []sdesKey{{s.remote.keys[0].tag, s.media.Suite, s.media.LocalKey}}
	}
	return ours
}

// render raises the version only when the description has changed.
func (s *session) render(d description) []byte {
	if !bytes.Equal(d.marshal(s.id, s.version), s.last) {
		s.version++
		s.last = d.marshal(s.id, s.version)
	}
	return s.last
}

// takeOffer adopts their offer. On an error the session is unchanged.
func (s *session) takeOffer(body []byte) error {
	theirs, err := parseDescription(body, s.dialect)
	if err != nil {
		return err
	}
	chosen := theirs.codecs[0]
	for _, c := range theirs.codecs {
		if c.name == s.media.Codec {
			chosen = c // no change of law in mid-call without need
			break
		}
	}
	s.adopt(theirs, chosen)
	s.answerDue = true
	return nil
}

// takeAnswer adopts an answer, which a later one may replace.
func (s *session) takeAnswer(body []byte) error {
	theirs, err := parseDescription(body, s.dialect)
	if err == nil {
		s.adopt(theirs, theirs.codecs[0])
	}
	return err
}

// takeFinalAnswer closes our offer. With no body, the last answer stands.
func (s *session) takeFinalAnswer(body []byte) error {
	s.offering = false
	switch {
	case body != nil:
		return s.takeAnswer(body)
	case s.media.Codec == "":
		return errors.New("the far end sent no session description")
	}
	return nil
}

func (s *session) adopt(theirs description, chosen codec) {
	s.remote = theirs
	s.media = Media{
		Remote:      theirs.addr,
		Codec:       chosen.name,
		PayloadType: chosen.payloadType,
		EventType:   theirs.eventType,
		Send:        theirs.receives,
		Receive:     theirs.sends,
	}
	if len(theirs.keys) > 0 {
		key := theirs.keys[0]
		s.media.Suite, s.media.LocalKey, s.media.RemoteKey = key.suite, s.masterKey(key.suite), key.master
	}
}
