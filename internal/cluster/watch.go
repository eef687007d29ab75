package cluster

import (
	"cmp"
	"context"
	"errors"
	"time"

	"go.etcd.io/etcd/api/v3/mvccpb"
	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/ata/ata/internal/exchange"
)

// What could not be done yet, such as moving a line in use, is tried again this often.
const retryTime = 250 * time.Millisecond

// load replaces the table, and brings the store up to date.
func (s *session) load(ctx context.Context) error {
	all, err := s.etcd.Get(ctx, string(s.keys), clientv3.WithPrefix())
	if err != nil {
		return err
	}
	s.table = newTable()
	present := map[string]bool{}
	for _, kv := range all.Kvs {
		s.take(kv, append([]byte{}, kv.Value...))
		present[string(kv.Key)] = true
	}
	s.replica.dropAllBut(present)
	s.advance(all.Header.Revision)
	return nil
}

// take reports whether the key, whose value is nil if deleted, bears on ownership.
func (s *session) take(kv *mvccpb.KeyValue, value []byte) bool {
	var err error
	kind, name := s.keys.split(kv.Key)
	if kind == stateKeys {
		err = s.replica.receive(name, value, kv.ModRevision)
	} else {
		err = s.table.set(kind, name, value)
	}
	if err != nil {
		s.options.Log.Error("ignoring a key in etcd", "error", err)
	}
	return kind != stateKeys
}

func (s *session) advance(revision int64) {
	s.revision = revision
	s.replica.setSeen(revision)
}

// follow acts on each change in etcd, until the session fails.
func (s *session) follow(ctx context.Context) error {
	changes := s.etcd.Watch(ctx, string(s.keys), clientv3.WithPrefix(), clientv3.WithRev(s.revision+1))
	var retry <-chan time.Time
	for due := true; ; {
		if due && s.revision >= s.awaited {
			unfinished, err := s.reconcile(ctx)
			if err != nil {
				return err
			}
			if due, retry = s.revision < s.awaited, nil; unfinished {
				retry = time.After(retryTime)
			}
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-s.wake:
			due = true
		case <-retry:
			due = true
		case batch, open := <-changes:
			// All that is waiting is read first, as each decision visits every line.
			for more := true; more; {
				if !open || batch.Err() != nil {
					return cmp.Or(batch.Err(), errors.New("the watch has ended"))
				}
				due = s.absorb(batch.Events) || due
				select {
				case batch, open = <-changes:
				default:
					more = false
				}
			}
		}
	}
}

func (s *session) absorb(events []*clientv3.Event) (ownership bool) {
	for _, e := range events {
		var value []byte
		if e.Type == clientv3.EventTypePut {
			value = append([]byte{}, e.Kv.Value...)
		}
		if kind, name := s.keys.split(e.Kv.Key); kind == memberKeys {
			s.noticeMember(name, value != nil)
		}
		ownership = s.take(e.Kv, value) || ownership
	}
	if len(events) > 0 {
		s.advance(events[len(events)-1].Kv.ModRevision)
	}
	return ownership
}

func (s *session) noticeMember(name string, up bool) {
	_, wasUp := s.table.members[name]
	_, expected := s.table.roster[name]
	switch {
	case up && !wasUp:
		s.announce(NodeUp, name)
	case wasUp && !up:
		s.announce(NodeDown, name)
		if expected {
			s.announce(exchange.Alarm, "node "+name+" has fallen silent, and loses its lines")
		}
	}
}
