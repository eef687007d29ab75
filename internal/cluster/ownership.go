package cluster

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"time"

	clientv3 "go.etcd.io/etcd/client/v3"
)

const (
	// etcd allows 128 operations in a transaction, and counts nested ones too.
	batchSize = 100
	// A unit is out of service from its release until its new owner has it, so
	// only this many are released at once.
	moveLimit = 500
	// Any node claims a unit that the one who should has left this long.
	orphanTime = time.Second
)

// round is one look at every unit.
type round struct {
	*session
	layout   *layout
	assigned map[string]string
	rivals   []clientv3.LeaseID
	agreed   bool // every node has the same units
	wereOurs map[string]bool

	ops          []clientv3.Op
	moving       []unit
	taken, given int
	unowned      map[string]time.Time
	unfinished   bool
}

// reconcile brings the lines in service, and the claims in etcd, a step nearer
// to the assignment. It reports whether anything is left to try again.
func (s *session) reconcile(ctx context.Context) (unfinished bool, err error) {
	switch entry, record := s.table.members[s.self.Name], s.record(); {
	case entry.Lease != record.Lease:
		return false, errLeaseLost
	case entry != record:
		done, err := s.commit(ctx, s.enrol())
		if err == nil {
			s.awaited = done.Header.Revision
		}
		return false, err
	}
	r := s.newRound()
	for _, u := range r.layout.units {
		r.consider(u)
	}
	r.dropRemoved()
	s.unownedSince = r.unowned
	if err := r.carryOut(ctx); err != nil {
		return false, err
	}
	if len(r.ops) == 0 {
		if !s.started.reached() {
			s.serve() // even with no lines, so that those of the last run are forgotten
			s.started.reach()
		}
		if s.table.members[s.self.Name].Leaving {
			s.left.reach()
		}
	}
	return r.unfinished || len(r.ops) > 0, nil
}

func (s *session) newRound() *round {
	r := &round{session: s, layout: s.layout.Load(), rivals: s.table.vanished(), agreed: true, unowned: map[string]time.Time{}}
	r.assigned, r.wereOurs = r.layout.assign(s.table.staying()), s.recalled()
	for _, m := range s.table.members {
		r.agreed = r.agreed && m.Layout == r.layout.digest
	}
	return r
}

func (r *round) consider(u unit) {
	owner, owned := r.table.owners[u.name()]
	switch {
	case !owned:
		r.claim(u)
	case owner.Node != r.self.Name:
		if u.anyIn(r.held) {
			r.release(u, true)
		}
	case !u.allIn(r.held):
		u.addTo(r.held)
		r.taken += len(u)
		r.unfinished = true // it may belong elsewhere by now
	default:
		r.handOver(u, owner)
	}
}

func (r *round) claim(u unit) {
	// A renamed unit is left to the node that has it, which may not have reloaded yet.
	was := r.layout.before(u)
	holder := r.table.holder(was)
	since, known := r.unownedSince[u.name()]
	if !known || holder != "" && !r.agreed {
		since = time.Now()
	}
	r.unowned[u.name()], r.unfinished = since, true

	ours := u.anyIn(r.held) || u.anyIn(r.wereOurs) || holder == r.self.Name || holder == "" && was.anyIn(r.wereOurs)
	due := r.assigned[u.name()] == r.self.Name && holder == "" || time.Since(since) > orphanTime
	// After an outage of etcd the first node back finds every unit unowned. The
	// others are still serving theirs, and get the time to say so.
	early := len(r.rivals) > 0 && time.Since(r.leased) < r.options.Lease+joinTime
	if ours || due && !early && !r.leaving.Load() {
		key := r.keys.of(ownerKeys, u.name())
		put := clientv3.OpPut(key, encode(claim{r.self.Name, r.rivals}), clientv3.WithLease(r.lease()))
		r.ops = append(r.ops, clientv3.OpTxn([]clientv3.Cmp{absent(key)}, []clientv3.Op{put}, nil))
	}
}

// handOver moves the claim straight to the next owner's lease, so that the unit
// is never unowned. Nodes whose files differ would not agree on who that is.
func (r *round) handOver(u unit, owner claim) {
	next, up := r.table.members[r.assigned[u.name()]]
	if !up || next.Name == r.self.Name || !r.agreed && !r.leaving.Load() {
		return
	}
	if len(r.moving) == moveLimit || !r.release(u, false) {
		return
	}
	key := r.keys.of(ownerKeys, u.name())
	put := clientv3.OpPut(key, encode(claim{next.Name, owner.Rivals}), clientv3.WithLease(next.Lease))
	unchanged := []clientv3.Cmp{leasedTo(key, r.lease()), leasedTo(r.keys.of(memberKeys, next.Name), next.Lease)}
	r.ops = append(r.ops, clientv3.OpTxn(unchanged, []clientv3.Op{put}, nil))
	r.moving = append(r.moving, u)
}

func (r *round) release(u unit, servedElsewhere bool) bool {
	if !r.options.Host.Release(u, servedElsewhere) {
		r.unfinished = true
		return false
	}
	for _, line := range u {
		delete(r.held, line)
	}
	r.given += len(u)
	return true
}

// dropRemoved forgets what a reload has removed. The claim stays until every
// node has reloaded, or one of them would put the line back into service.
func (r *round) dropRemoved() {
	lines := make(map[string]bool, r.layout.lines)
	for _, u := range r.layout.units {
		u.addTo(lines)
	}
	maps.DeleteFunc(r.held, func(line string, _ bool) bool { return !lines[line] })
	if !r.agreed || r.assigned == nil {
		return
	}
	for name, owner := range r.table.owners {
		if _, configured := r.assigned[name]; !configured && owner.Node == r.self.Name {
			key := r.keys.of(ownerKeys, name)
			r.ops = append(r.ops, clientv3.OpTxn([]clientv3.Cmp{leasedTo(key, r.lease())}, []clientv3.Op{clientv3.OpDelete(key)}, nil))
		}
	}
}

func (r *round) carryOut(ctx context.Context) error {
	if r.taken+r.given > 0 {
		r.serve()
	} else {
		r.publishView()
	}
	if r.taken > 0 {
		r.announce(LinesTaken, strconv.Itoa(r.taken))
	}
	if r.given > 0 {
		r.announce(LinesGiven, strconv.Itoa(r.given))
	}
	err := r.write(ctx)
	if err != nil && len(r.moving) > 0 {
		// The hand-over may not have happened, and two owners are better than none.
		for _, u := range r.moving {
			u.addTo(r.held)
		}
		r.serve()
	}
	return err
}

func (r *round) write(ctx context.Context) error {
	if len(r.moving) > 0 { // the next owner's watch brings the state before the claim
		if err := r.replica.flush(ctx, r.commit); err != nil {
			return err
		}
	}
	for batch := range slices.Chunk(r.ops, batchSize) {
		done, err := r.commit(ctx, batch)
		if err != nil {
			return err
		}
		for _, result := range done.Responses {
			if result.GetResponseTxn().GetSucceeded() {
				r.awaited = done.Header.Revision
			}
		}
	}
	return nil
}
