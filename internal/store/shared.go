package store

import (
	"bytes"
	"strings"
)

// unsentBucket names, as "bucket/key", the changes that have not been passed
// on. It is stored like any other, so a restart forgets none.
const unsentBucket = "unsent"

// Change is a key's latest value, which is nil if the key was deleted.
type Change struct {
	Bucket, Key string
	Value       []byte
}

func (a address) path() string { return a.bucket + "/" + a.key }

func same(a, b []byte) bool { return (a == nil) == (b == nil) && bytes.Equal(a, b) }

// Share has the store note each Put and Delete in the buckets, whose names
// hold no slash, until [Store.Sent]. The channel signals that there is one.
func (s *Store) Share(buckets ...string) <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.shared, s.noted = map[string]bool{}, make(chan struct{}, 1)
	for _, bucket := range buckets {
		s.shared[bucket] = true
	}
	return s.noted
}

func (s *Store) note(at address) {
	s.set(address{unsentBucket, at.path()}, []byte{})
	signal(s.noted)
}

// Resend notes everything in the shared buckets as unsent.
func (s *Store) Resend() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for bucket := range s.shared {
		for key := range s.buckets[bucket] {
			s.note(address{bucket, key})
		}
	}
}

// Backlog counts the unsent changes.
func (s *Store) Backlog() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.buckets[unsentBucket])
}

// Unsent returns the changes that have not been passed on.
func (s *Store) Unsent() (unsent []Change) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for path := range s.buckets[unsentBucket] {
		bucket, key, _ := strings.Cut(path, "/")
		unsent = append(unsent, Change{bucket, key, bytes.Clone(s.buckets[bucket][key])})
	}
	return unsent
}

// Sent forgets changes that have been passed on, unless a key has changed again.
func (s *Store) Sent(sent []Change) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, c := range sent {
		if same(s.buckets[c.Bucket][c.Key], c.Value) {
			s.set(address{unsentBucket, address{c.Bucket, c.Key}.path()}, nil)
		}
	}
}

// Receive takes a change that was made elsewhere, and reports whether the value
// here is different for it. If the key has an unsent change, or crossed is set,
// merge gives the value, which is then unsent. merge must not use the store.
func (s *Store) Receive(c Change, crossed bool, merge func(ours []byte) []byte) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	at, ours, value := address{c.Bucket, c.Key}, s.buckets[c.Bucket][c.Key], c.Value
	_, unsent := s.buckets[unsentBucket][at.path()]
	if crossed = crossed || unsent; crossed {
		value = merge(bytes.Clone(ours))
	}
	if same(ours, value) {
		return false
	}
	s.set(at, bytes.Clone(value))
	if crossed {
		s.note(at)
	}
	return true
}
