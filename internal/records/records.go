// Package records keeps the history of ended calls, and writes it as CSV.
package records

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/policy"
)

// Limit is how many ordinary calls are kept. As many again are kept of the
// other kinds, so that a busy day cannot push an emergency out of the history.
const Limit = 10000

const (
	bucket  = "calls"
	maxText = 256 // bytes of a field that the far end chose
)

// Store is where records outlive a restart. Its methods do not wait for a disk.
type Store interface {
	Put(bucket, key string, value []byte)
	Delete(bucket, key string)
	Each(bucket string, visit func(key string, value []byte))
}

// History is the latest records. It is safe for concurrent use.
type History struct {
	store Store

	mu                  sync.Mutex
	last                uint64
	ordinary, emergency []*entry // oldest first
}

type entry struct {
	serial uint64
	record exchange.Record
}

// key sorts as the serial number does.
func (e *entry) key() string { return fmt.Sprintf("%020d", e.serial) }

// Open reads the history from a store, passing over what it cannot read.
func Open(store Store) *History {
	h := &History{store: store}
	store.Each(bucket, func(key string, value []byte) {
		serial, err := strconv.ParseUint(key, 10, 64)
		if err != nil {
			return
		}
		h.last = serial
		if e := (&entry{serial: serial}); json.Unmarshal(value, &e.record) == nil {
			h.keep(e)
		}
	})
	return h
}

// Add records an ended call.
func (h *History) Add(r exchange.Record) {
	r.Number, r.Outcome, r.SIPCallID = clip(r.Number), clip(r.Outcome), clip(r.SIPCallID)
	value, err := json.Marshal(r)
	h.mu.Lock()
	defer h.mu.Unlock()
	h.last++
	e := &entry{h.last, r}
	if err == nil {
		h.store.Put(bucket, e.key(), value)
	}
	h.keep(e)
}

func clip(text string) string {
	if len(text) <= maxText {
		return text
	}
	return strings.ToValidUTF8(text[:maxText], "") + "…"
}

func (h *History) keep(e *entry) {
	queue := &h.emergency
	if e.record.Kind == policy.OrdinaryCall {
		queue = &h.ordinary
	}
	if *queue = append(*queue, e); len(*queue) > Limit {
		h.store.Delete(bucket, (*queue)[0].key())
		*queue = (*queue)[1:]
	}
}

// Latest returns up to limit records, the last to end first. An empty line
// name stands for every line.
func (h *History) Latest(line string, limit int) []exchange.Record {
	h.mu.Lock()
	entries := slices.Concat(h.ordinary, h.emergency)
	h.mu.Unlock()
	slices.SortFunc(entries, func(a, b *entry) int { return cmp.Compare(b.serial, a.serial) })
	found := []exchange.Record{}
	for _, e := range entries {
		if len(found) < limit && (line == "" || e.record.Line == line) {
			found = append(found, e.record)
		}
	}
	return found
}
