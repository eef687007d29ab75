package cluster

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/ata/ata/internal/store"
)

const (
	maxWrite = 1 << 20 // bytes in one transaction; etcd takes 1.5 MiB
	seenKey  = "revision"
)

type committer func(context.Context, []clientv3.Op) (*clientv3.TxnResponse, error)

// replica keeps the shared buckets of the store and their copy in etcd alike.
// A value in etcd starts with a line that names its writer.
type replica struct {
	store   *store.Store
	buckets map[string]Bucket
	keys    keyspace
	name    string
	log     *slog.Logger
	changed <-chan struct{}
	writes  atomic.Uint64

	flushing sync.Mutex
	mu       sync.Mutex
	// written holds the revisions of this node's writes that the watch has yet to pass.
	written map[string]int64
}

func newReplica(options Options, keys keyspace) *replica {
	return &replica{
		store: options.Store, buckets: options.Buckets, keys: keys, name: options.Name, log: options.Log,
		changed: options.Store.Share(slices.Collect(maps.Keys(options.Buckets))...), written: map[string]int64{},
	}
}

// seen returns the revision of etcd that the store reflects.
func (r *replica) seen() int64 {
	text, _ := r.store.Get(memoryBucket, seenKey)
	revision, _ := strconv.ParseInt(string(text), 10, 64) // none is zero
	return revision
}

func (r *replica) setSeen(revision int64) {
	r.store.Put(memoryBucket, seenKey, strconv.AppendInt(nil, revision, 10))
	r.mu.Lock()
	defer r.mu.Unlock()
	maps.DeleteFunc(r.written, func(_ string, at int64) bool { return at <= revision })
}

func (r *replica) startOver() {
	r.store.Resend()
	r.setSeen(0)
	r.mu.Lock()
	defer r.mu.Unlock()
	clear(r.written)
}

func (r *replica) writeBehind(ctx context.Context, commit committer) error {
	for {
		if err := r.flush(ctx, commit); err != nil {
			return fmt.Errorf("saving state: %w", err)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-r.changed:
		}
	}
}

// flush returns once etcd has every change that was made before it was called.
func (r *replica) flush(ctx context.Context, commit committer) error {
	r.flushing.Lock()
	defer r.flushing.Unlock()
	for unsent := r.store.Unsent(); len(unsent) > 0; {
		ops, taken := r.batch(unsent)
		done, err := commit(ctx, ops)
		if err != nil {
			return err
		}
		r.writes.Add(uint64(len(ops)))
		r.mu.Lock()
		for _, c := range unsent[:taken] {
			r.written[c.Bucket+"/"+c.Key] = done.Header.Revision
		}
		r.store.Sent(unsent[:taken])
		r.mu.Unlock()
		unsent = unsent[taken:]
	}
	return nil
}

// batch takes as many changes as fit in one transaction.
func (r *replica) batch(unsent []store.Change) (ops []clientv3.Op, taken int) {
	size := 0
	for _, c := range unsent[:min(len(unsent), batchSize)] {
		key := r.keys.of(stateKeys, c.Bucket, c.Key)
		switch size += len(c.Value); {
		case len(c.Value) > maxWrite:
			r.log.Error("a record is over the limit of 1 MiB, and stays on this node", "key", key)
		case size > maxWrite:
			return ops, taken
		case c.Value == nil:
			ops = append(ops, clientv3.OpDelete(key))
		default:
			ops = append(ops, clientv3.OpPut(key, r.name+"\n"+string(c.Value)))
		}
		taken++
	}
	return ops, taken
}

// receive takes "bucket/key" from etcd. The value is nil if it was deleted.
func (r *replica) receive(path string, value []byte, revision int64) error {
	name, key, _ := strings.Cut(path, "/")
	bucket, shared := r.buckets[name]
	if !shared {
		return nil
	}
	writer, theirs, whole := bytes.Cut(value, []byte("\n"))
	if value != nil && !whole {
		return fmt.Errorf("the state of %.64q does not name its writer", path)
	}
	news := value != nil && string(writer) != r.name && revision > r.seen()
	r.mu.Lock()
	changed := r.store.Receive(store.Change{Bucket: name, Key: key, Value: theirs}, revision < r.written[path], func(ours []byte) []byte {
		switch {
		case !news:
			return ours
		case ours == nil:
			return theirs
		case bucket.Merge != nil:
			return bucket.Merge(ours, theirs)
		}
		return ours
	})
	r.mu.Unlock()
	if changed && bucket.Changed != nil {
		bucket.Changed(key)
	}
	return nil
}

// dropAllBut deletes what others deleted while this node was away.
func (r *replica) dropAllBut(present map[string]bool) {
	for name := range r.buckets {
		r.store.Each(name, func(key string, _ []byte) {
			if !present[r.keys.of(stateKeys, name, key)] {
				r.store.Receive(store.Change{Bucket: name, Key: key}, false, func(ours []byte) []byte { return ours })
			}
		})
	}
}
