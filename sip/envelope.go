package sip

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"
)

const (
	// envelopeMark begins a relayed datagram. No SIP message can, and it holds the format's version.
	envelopeMark = "\x01ata-relay/1\n"
	// envelopeLife is how far an envelope's date may be from ours.
	envelopeLife = time.Minute
)

// envelope carries a message between the agents of a cluster.
type envelope struct {
	Sent time.Time `json:"sent"`
	// Outward asks the receiver to send the message to Peer. Otherwise it came from Peer.
	Outward   bool           `json:"outward,omitempty"`
	Peer      netip.AddrPort `json:"peer"`
	Transport string         `json:"transport"`
	// Agent is where answers go: the agent that Peer reached or, outward, the sender.
	Agent netip.AddrPort `json:"agent"`
	// Onward lists the agents to offer a request to if the receiver does not claim it.
	Onward []netip.AddrPort `json:"onward,omitempty"`

	message []byte
}

// sealer encrypts envelopes, because a message that came by TLS may hold SRTP
// keys. Each opens only at the address that it was sealed for.
type sealer struct{ aead cipher.AEAD }

func newSealer(secret string) (sealer, error) {
	const keySize = 32
	key, err := hkdf.Key(sha256.New, []byte(secret), nil, envelopeMark, keySize)
	if err != nil {
		return sealer{}, err
	}
	block, err := aes.NewCipher(key)
	if err != nil {
		return sealer{}, err
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	return sealer{aead}, err
}

func (s sealer) seal(e envelope, to netip.AddrPort) ([]byte, error) {
	head, err := json.Marshal(e)
	if err != nil {
		return nil, err
	}
	return s.aead.Seal([]byte(envelopeMark), nil, slices.Concat(head, []byte("\n"), e.message), []byte(to.String())), nil
}

func (s sealer) open(data []byte, at netip.AddrPort) (e envelope, err error) {
	plain, err := s.aead.Open(nil, nil, bytes.TrimPrefix(data, []byte(envelopeMark)), []byte(at.String()))
	if err != nil {
		return e, errors.New("it was not sealed for this node with the cluster's secret")
	}
	head, message, _ := bytes.Cut(plain, []byte("\n"))
	if err := json.Unmarshal(head, &e); err != nil {
		return e, err
	}
	if age := time.Since(e.Sent).Abs(); age > envelopeLife {
		return e, fmt.Errorf("its date is %v from ours: it is a replay, or the nodes' clocks differ", age.Round(time.Second))
	}
	e.message = message
	return e, nil
}

// maxRecent bounds each of the two generations of a recent.
const maxRecent = 100_000

// recent is a map that keeps what is put for at least two envelope
// lives, except in a flood. The zero value is ready.
type recent[K comparable, V any] struct {
	young, old map[K]V
	since      time.Time
}

func (r *recent[K, V]) put(key K, value V) {
	if r.young == nil || len(r.young) >= maxRecent || time.Since(r.since) > 2*envelopeLife {
		r.young, r.old, r.since = map[K]V{}, r.young, time.Now()
	}
	r.young[key] = value
}

func (r *recent[K, V]) get(key K) (V, bool) {
	value, ok := r.young[key]
	if !ok {
		value, ok = r.old[key]
	}
	return value, ok
}
