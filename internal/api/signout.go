package api

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"
)

// SignOutBucket holds the ended sessions in the store.
const SignOutBucket = signOutBucket

const (
	signOutBucket = "sign-outs"
	maxSignedOut  = 4096
)

// Store keeps what must outlive a restart.
type Store interface {
	Get(bucket, key string) ([]byte, bool)
	Put(bucket, key string, value []byte)
	Delete(bucket, key string)
	Each(bucket string, visit func(key string, value []byte))
}

// signedOut is the latest sessions to have been ended early. Each is stored
// under its digest, as "v1 TIME" in a form that sorts by age.
type signedOut struct {
	mu    sync.Mutex
	store Store
}

func (s session) digest() string { return fmt.Sprintf("%x", sha256.Sum256([]byte(s))) }

func (o *signedOut) has(s session) bool {
	_, found := o.store.Get(signOutBucket, s.digest())
	return found
}

func (o *signedOut) add(s session, now time.Time) {
	type entry struct{ key, when string }
	o.mu.Lock()
	defer o.mu.Unlock()
	var earlier []entry
	o.store.Each(signOutBucket, func(key string, value []byte) { earlier = append(earlier, entry{key, string(value)}) })
	if len(earlier) >= maxSignedOut {
		oldest := slices.MinFunc(earlier, func(a, b entry) int { return strings.Compare(a.when, b.when) })
		o.store.Delete(signOutBucket, oldest.key)
	}
	o.store.Put(signOutBucket, s.digest(), []byte("v1 "+now.UTC().Format(time.RFC3339)))
}
