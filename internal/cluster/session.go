package cluster

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/ata/ata/internal/exchange"
)

const (
	joinTime    = 1500 * time.Millisecond // for a server to give a lease
	requestTime = 10 * time.Second
	goodbyeTime = 2 * time.Second
	rejoinPause = 200 * time.Millisecond
)

var errLeaseLost = errors.New("the lease has run out")

// session is one connection to one etcd server. Renewals and the watch share
// it, so a server that falls silent cannot leave a node alive but deaf.
type session struct {
	*Node
	etcd *clientv3.Client
	// revision is how far the table has come. Decisions wait until it has
	// reached awaited, the node's own latest change.
	revision, awaited int64
	unownedSince      map[string]time.Time
}

// run holds sessions, with each server in turn, until ctx ends.
func (n *Node) run(ctx context.Context) {
	alarmed := false
	for attempt := 0; ; attempt++ {
		tried := time.Now()
		joined, err := n.attend(ctx, n.options.Endpoints[attempt%len(n.options.Endpoints)])
		if ctx.Err() != nil {
			return
		}
		if joined && time.Since(tried) > rejoinPause { // another server may yet save the lease
			alarmed = false
			n.options.Log.Warn("the connection to etcd has ended", "error", err)
			n.serveAlone()
			continue
		}
		if joined || n.started.reached() || attempt+1 >= len(n.options.Endpoints) {
			n.serveAlone()
			if !alarmed {
				alarmed = true
				n.announce(exchange.Alarm, fmt.Sprintf("this node is outside the cluster, and serves its %d lines alone: %v", len(n.held), err))
			}
		}
		if n.leaving.Load() {
			n.left.reach()
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(rejoinPause):
		}
	}
}

// attend holds one session until it fails or stop ends.
func (n *Node) attend(stop context.Context, endpoint string) (joined bool, err error) {
	self, err := n.options.Locate()
	if err != nil {
		return false, err
	}
	n.self = self
	s := &session{Node: n}
	if err := s.connect(stop, endpoint); err != nil {
		return false, fmt.Errorf("etcd at %s: %w", endpoint, err)
	}
	defer s.etcd.Close()
	joined, err = s.work(stop)
	if joined && stop.Err() != nil {
		s.sayGoodbye()
	}
	return joined, err
}

func (s *session) work(stop context.Context) (joined bool, err error) {
	var background sync.WaitGroup
	ctx, fail := context.WithCancelCause(clientv3.WithRequireLeader(stop))
	defer s.connected.Store(false)
	defer background.Wait()
	defer fail(nil)
	background.Go(func() {
		fail(s.renew(ctx))
		s.connected.Store(false) // at once, however busy the node's goroutine is
	})
	if err := s.join(ctx); err != nil {
		return false, err
	}
	s.connected.Store(true)
	s.announce(Joined, "")
	background.Go(func() { fail(s.replica.writeBehind(ctx, s.commit)) })
	fail(s.follow(ctx))
	return true, context.Cause(ctx)
}

func (s *session) record() member {
	return member{Member: s.self, Lease: s.lease(), Layout: s.layout.Load().digest, Leaving: s.leaving.Load()}
}

func (s *session) enrol() []clientv3.Op {
	record := encode(s.record())
	return []clientv3.Op{
		clientv3.OpPut(s.keys.of(memberKeys, s.self.Name), record, clientv3.WithLease(s.lease())),
		clientv3.OpPut(s.keys.of(rosterKeys, s.self.Name), record),
	}
}

// join enters the node as a member, and reads all that the cluster knows.
func (s *session) join(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, requestTime)
	defer cancel()
	if err := s.identify(ctx); err != nil {
		return err
	}
	key := s.keys.of(memberKeys, s.self.Name)
	entered, err := s.etcd.Txn(ctx).If(absent(key)).Then(s.enrol()...).Commit()
	if err == nil && !entered.Succeeded {
		if _, err = s.commit(ctx, s.enrol()); errors.Is(err, errLeaseLost) {
			err = fmt.Errorf("another node is called %s: give each its own cluster.node", s.self.Name)
		}
	}
	if err != nil {
		return err
	}
	return s.load(ctx)
}

// identify offers the node's state to a cluster that it has not seen before,
// which may be its own after etcd has lost its data.
func (s *session) identify(ctx context.Context) error {
	key, version := s.keys.of(identityKey), fmt.Sprintf("%d ", formatVersion)
	identity := version + rand.Text()
	created, err := s.etcd.Txn(ctx).If(absent(key)).Then(clientv3.OpPut(key, identity)).Else(clientv3.OpGet(key)).Commit()
	if err != nil {
		return err
	}
	if !created.Succeeded {
		identity = string(created.Responses[0].GetResponseRange().Kvs[0].Value)
	}
	if !strings.HasPrefix(identity, version) {
		return fmt.Errorf("%s is not of format %d: upgrade, or choose another cluster.prefix", key, formatVersion)
	}
	// A revision that has gone back means that etcd was restored from a backup.
	if identity != s.memory.Identity || created.Header.Revision < s.replica.seen() {
		s.replica.startOver()
		s.memory.Identity = identity
		s.remember()
	}
	return nil
}

func absent(key string) clientv3.Cmp { return clientv3.Compare(clientv3.CreateRevision(key), "=", 0) }

func leasedTo(key string, lease clientv3.LeaseID) clientv3.Cmp {
	return clientv3.Compare(clientv3.LeaseValue(key), "=", lease)
}

// commit writes only while the node is a member, so nothing that a partition
// has held up can overwrite a later owner's work.
func (s *session) commit(ctx context.Context, ops []clientv3.Op) (*clientv3.TxnResponse, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTime)
	defer cancel()
	done, err := s.etcd.Txn(ctx).If(leasedTo(s.keys.of(memberKeys, s.self.Name), s.lease())).Then(ops...).Commit()
	if err == nil && !done.Succeeded {
		err = errLeaseLost
	}
	return done, err
}

func (s *session) sayGoodbye() {
	ctx, cancel := context.WithTimeout(context.Background(), goodbyeTime)
	defer cancel()
	err := s.replica.flush(ctx, s.commit)
	if err == nil {
		_, err = s.commit(ctx, []clientv3.Op{clientv3.OpDelete(s.keys.of(rosterKeys, s.self.Name))})
	}
	if err == nil {
		_, err = s.etcd.Revoke(ctx, s.lease())
	}
	if err != nil {
		s.options.Log.Warn("stopped without telling the cluster", "error", err)
	}
}
