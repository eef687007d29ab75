// Package store keeps the little that must outlive a restart.
//
// Values are held in memory and written behind to a bbolt file, so a slow or
// full disk never delays a call.
package store

import (
	"bytes"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"
)

const (
	gatherTime = 20 * time.Millisecond // changes this close together share one write
	retryTime  = time.Second
)

// Store is a set of named buckets of keys and values, safe for concurrent use.
type Store struct {
	mu      sync.Mutex
	buckets buckets
	pending changes // nil when nothing will be written: no disk, or closed
	// next is the write that will carry pending, and latest the one before it.
	next, latest *write
	shared       map[string]bool // the buckets whose changes are noted; see Share
	noted        chan struct{}

	disk  disk
	log   *slog.Logger
	wake  chan struct{}
	close func() error
}

type (
	buckets map[string]map[string][]byte
	changes map[address][]byte // a nil value is a deletion
	address struct{ bucket, key string }
)

type disk interface {
	write(changes) error
	close() error
}

// Memory returns a store that forgets everything when the process ends.
func Memory() *Store {
	return &Store{buckets: buckets{}, close: func() error { return nil }}
}

func newStore(d disk, contents buckets, log *slog.Logger) *Store {
	s := &Store{buckets: contents, pending: changes{}, next: newWrite(), disk: d, log: log, wake: make(chan struct{}, 1)}
	stop, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		s.writeBehind(stop)
	}()
	s.close = sync.OnceValue(func() error {
		close(stop)
		<-stopped
		return s.finish()
	})
	return s
}

// Put stores a copy of value. It does not wait for the disk.
func (s *Store) Put(bucket, key string, value []byte) {
	s.change(address{bucket, key}, append([]byte{}, value...))
}

// Delete removes a key. It does not wait for the disk.
func (s *Store) Delete(bucket, key string) { s.change(address{bucket, key}, nil) }

func (s *Store) change(at address, value []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.set(at, value) && s.shared[at.bucket] {
		s.note(at)
	}
}

// set needs the lock. It reports false for the deletion of what is not there.
func (s *Store) set(at address, value []byte) bool {
	if value != nil {
		s.buckets.put(at, value)
	} else if _, ok := s.buckets[at.bucket][at.key]; ok {
		delete(s.buckets[at.bucket], at.key)
	} else {
		return false
	}
	if s.pending != nil {
		s.pending[at] = value
		signal(s.wake)
	}
	return true
}

func signal(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}

func (b buckets) put(at address, value []byte) {
	if b[at.bucket] == nil {
		b[at.bucket] = make(map[string][]byte)
	}
	b[at.bucket][at.key] = value
}

// Get returns a copy of a key's latest value.
func (s *Store) Get(bucket, key string) ([]byte, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	value, ok := s.buckets[bucket][key]
	return bytes.Clone(value), ok
}

// Each visits a snapshot of a bucket in key order. visit may use the store.
func (s *Store) Each(bucket string, visit func(key string, value []byte)) {
	s.mu.Lock()
	snapshot := maps.Clone(s.buckets[bucket])
	s.mu.Unlock()
	for _, key := range slices.Sorted(maps.Keys(snapshot)) {
		visit(key, bytes.Clone(snapshot[key]))
	}
}

// Close writes what is pending and releases the file. Later changes stay in memory.
func (s *Store) Close() error { return s.close() }
