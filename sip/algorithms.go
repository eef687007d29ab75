package sip

import "strings"

const (
	// maxIgnoredChallenges is how many challenges a source may ignore before it gets the other kind.
	maxIgnoredChallenges = 2
	// maxOfferSources bounds the sources remembered. Past it, all start afresh.
	maxOfferSources = 16_384
)

// algorithmOffers chooses the digest algorithms to offer each source. MD5
// comes first, as old phones read only one challenge. Some give up at the mere
// sight of SHA-256: baresip 1.0 is known by name, and the rest by their silence.
type algorithmOffers map[peer]algorithmOffer

type algorithmOffer struct {
	md5Only bool
	ignored int
	seq     uint32 // of the last request, to tell a retransmission
}

func (offers algorithmOffers) next(in *inbound) []string {
	if h := in.GetHeader("User-Agent"); h != nil && strings.HasPrefix(strings.ToLower(h.Value()), "baresip") {
		return []string{"MD5"}
	}
	offer, known := offers[in.peer]
	if !known && len(offers) >= maxOfferSources {
		clear(offers)
	}
	if seq := in.CSeq().SeqNo; offer.ignored == 0 || seq != offer.seq {
		if offer.ignored == maxIgnoredChallenges {
			offer.md5Only, offer.ignored = !offer.md5Only, 0
		}
		offer.ignored++
		offer.seq = seq
	}
	offers[in.peer] = offer
	if offer.md5Only {
		return []string{"MD5"}
	}
	return []string{"MD5", "SHA-256"}
}

// answered keeps a source on the kind of challenge that it has understood.
func (offers algorithmOffers) answered(source peer) {
	if offers[source].md5Only {
		offers[source] = algorithmOffer{md5Only: true}
	} else {
		delete(offers, source)
	}
}
