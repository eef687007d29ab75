package adapter

import (
	"slices"
	"sync"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/mqtt"
	"github.com/ata/ata/internal/remote"
	"github.com/ata/ata/internal/report"
	"github.com/ata/ata/internal/store"
)

// lineBuckets are the buckets that have a record for each line.
var lineBuckets = []string{
	filingBucket, exchange.WindowBucket, exchange.LoanBucket, exchange.PreferenceBucket, exchange.CallBucket,
	report.Bucket, remote.Bucket, mqtt.Bucket,
}

// lineStore is the store for those who know a line by its ID. An ID does not
// outlive the process, so records are filed under the line's present name. Keys of
// other buckets pass unchanged.
type lineStore struct {
	store *store.Store

	mu    sync.RWMutex
	names map[string]string // by ID
}

// at calls use with a record's key in the store, unless its line has gone:
// another may have that name by now.
func (s *lineStore) at(bucket, key string, use func(key string)) {
	if !slices.Contains(lineBuckets, bucket) {
		use(key)
		return
	}
	s.mu.RLock()
	defer s.mu.RUnlock()
	if name, ok := s.names[key]; ok {
		use(name)
	}
}

func (s *lineStore) Get(bucket, key string) (value []byte, found bool) {
	s.at(bucket, key, func(key string) { value, found = s.store.Get(bucket, key) })
	return value, found
}

func (s *lineStore) Put(bucket, key string, value []byte) {
	s.at(bucket, key, func(key string) { s.store.Put(bucket, key, value) })
}

func (s *lineStore) Delete(bucket, key string) {
	s.at(bucket, key, func(key string) { s.store.Delete(bucket, key) })
}

// setNames moves the records of the lines that have new names, with no write in
// between. What an earlier line left under such a name is dropped, unless the
// store is shared: there it may be that of a node which has reloaded first.
func (s *lineStore) setNames(lines []*line, renames []rename, shared bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	moves := make(map[string]string, len(renames))
	for _, r := range renames {
		moves[r.from] = r.Name
	}
	for _, bucket := range lineBuckets {
		s.move(bucket, moves, shared)
	}
	s.names = make(map[string]string, len(lines))
	for _, l := range lines {
		s.names[l.id] = l.Name
		s.file(l)
	}
	if !shared {
		s.unfileAllBut(lines)
	}
}

func (s *lineStore) move(bucket string, moves map[string]string, shared bool) {
	moved := map[string][]byte{}
	for from, to := range moves {
		if value, ok := s.store.Get(bucket, from); ok {
			moved[to] = value
		}
	}
	for to, value := range moved { // first, so that a crash finds a record twice and not never
		s.store.Put(bucket, to, value)
	}
	for from, to := range moves {
		if moved[from] == nil {
			s.store.Delete(bucket, from)
		}
		if moved[to] == nil && !shared {
			s.store.Delete(bucket, to)
		}
	}
}

// erase deletes a line's records.
func (s *lineStore) erase(id string) {
	for _, bucket := range lineBuckets {
		s.Delete(bucket, id)
	}
}
