package sip

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"maps"
	"net/netip"
	"slices"
	"sync/atomic"
	"time"
)

const (
	// nonceLife outlasts the longest registration, so that a phone may refresh with the nonce it has.
	nonceLife = maxBindingLife + 5*time.Minute
	// maxNoncesInUse bounds the nonces whose counts are remembered for one phone.
	maxNoncesInUse = 64

	// A nonce is a serial number, its time of issue and a signature, in hexadecimal.
	nonceSerialSize    = 8
	nonceStampSize     = nonceSerialSize + 4
	nonceSignatureSize = 12
)

// nonceMint issues nonces that it can check without having kept them. Each is
// good only from the address that it was sent to.
type nonceMint struct {
	key     []byte
	epoch   time.Time
	serial  atomic.Uint64
	retired atomic.Uint64 // a new phone accepts no serial up to this
}

func newNonceMint() *nonceMint { return &nonceMint{key: []byte(rand.Text()), epoch: time.Now()} }

func (m *nonceMint) issue(to netip.Addr) string {
	stamp := binary.BigEndian.AppendUint64(nil, m.serial.Add(1))
	stamp = binary.BigEndian.AppendUint32(stamp, uint32(time.Since(m.epoch)/time.Second))
	return hex.EncodeToString(append(stamp, m.sign(stamp, to)...))
}

// check returns a nonce's serial number, and whether it is ours and still fresh.
func (m *nonceMint) check(nonce string, from netip.Addr) (serial uint64, ok bool) {
	raw, err := hex.DecodeString(nonce)
	if err != nil || len(raw) < nonceStampSize || !hmac.Equal(raw[nonceStampSize:], m.sign(raw[:nonceStampSize], from)) {
		return 0, false
	}
	issued := time.Duration(binary.BigEndian.Uint32(raw[nonceSerialSize:])) * time.Second
	return binary.BigEndian.Uint64(raw), time.Since(m.epoch)-issued <= nonceLife
}

func (m *nonceMint) sign(stamp []byte, ip netip.Addr) []byte {
	mac := hmac.New(sha256.New, m.key)
	mac.Write(stamp)
	mac.Write(ip.AsSlice())
	return mac.Sum(nil)[:nonceSignatureSize]
}

// retire is called when a ledger is lost, lest its nonces be replayed to the next one.
func (m *nonceMint) retire() { m.retired.Store(m.serial.Load()) }

// nonceLedger refuses replays: each use of a nonce must have a higher count than the last.
type nonceLedger struct {
	counts map[uint64]uint64 // by serial number
	floor  uint64            // serials up to this are forgotten, and so refused
}

func (l *nonceLedger) spend(serial, count uint64) bool {
	if last, used := l.counts[serial]; serial <= l.floor || used && count <= last {
		return false
	}
	if l.counts == nil {
		l.counts = make(map[uint64]uint64)
	}
	l.counts[serial] = count
	if len(l.counts) > maxNoncesInUse {
		l.floor = slices.Min(slices.Collect(maps.Keys(l.counts)))
		delete(l.counts, l.floor)
	}
	return true
}
