package media

import (
	"errors"

	"github.com/pion/srtp/v3"
)

const (
	masterKeySize  = 16
	masterSaltSize = 14
	maxTagSize     = 10
	replayWindow   = 128
)

var errUnusableKey = errors.New("unknown SRTP suite, or a key of the wrong length")

// cipher protects one direction of a stream. With a suite or key that it cannot
// use it refuses every packet: it never falls back to plain RTP. It is not safe
// for concurrent use.
type cipher struct {
	suite, key string
	context    *srtp.Context
}

// keyed returns the context for a key. That of an unchanged key is kept, for it
// holds the rollover counter and the record of what has been seen.
func (c *cipher) keyed(suite, key string) (*srtp.Context, error) {
	if suite != c.suite || key != c.key {
		*c = cipher{suite, key, newContext(suite, key)}
	}
	if c.context == nil {
		return nil, errUnusableKey
	}
	return c.context, nil
}

func newContext(suite, key string) *srtp.Context {
	profile, known := map[string]srtp.ProtectionProfile{
		"AES_CM_128_HMAC_SHA1_80": srtp.ProtectionProfileAes128CmHmacSha1_80,
		"AES_CM_128_HMAC_SHA1_32": srtp.ProtectionProfileAes128CmHmacSha1_32,
	}[suite]
	if !known || len(key) != masterKeySize+masterSaltSize {
		return nil
	}
	context, err := srtp.CreateContext([]byte(key[:masterKeySize]), []byte(key[masterKeySize:]), profile,
		srtp.SRTPReplayProtection(replayWindow), srtp.SRTCPReplayProtection(replayWindow))
	if err != nil {
		return nil
	}
	return context
}

// protection is one of the four things that SRTP does to a packet, in place.
type protection func(*srtp.Context, []byte) ([]byte, error)

func sealRTP(c *srtp.Context, b []byte) ([]byte, error)  { return c.EncryptRTP(b, b, nil) }
func openRTP(c *srtp.Context, b []byte) ([]byte, error)  { return c.DecryptRTP(b, b, nil) }
func sealRTCP(c *srtp.Context, b []byte) ([]byte, error) { return c.EncryptRTCP(nil, b, nil) }
func openRTCP(c *srtp.Context, b []byte) ([]byte, error) { return c.DecryptRTCP(nil, b, nil) }

// apply leaves the packet as it is if neither a suite nor a key was agreed.
func (c *cipher) apply(p protection, suite, key string, packet []byte) ([]byte, error) {
	if suite == "" && key == "" {
		return packet, nil
	}
	context, err := c.keyed(suite, key)
	if err != nil {
		return nil, err
	}
	return p(context, packet)
}
