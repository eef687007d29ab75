package policy

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

// carrier counts what pooled lines have in the network, from their actions alone.
type carrier struct {
	random *rand.Rand
	config Config
	lines  []*Line
	woken  []int
	now    time.Time
	log    []string

	calls     map[lineCall]*networkCall
	reports   map[lineReport]bool // accepted and not yet over
	lastID    ReportID
	preempted int
	// refused is set once the network has refused a person's call, which may then end a report's.
	refused bool
}

type (
	lineCall struct {
		line int
		id   CallID
	}
	lineReport struct {
		line int
		id   ReportID
	}
	networkCall struct {
		kind             Kind
		rank             Rank
		queued, attended bool
		// freeAt is set on a displaced call, which the network still counts.
		freeAt time.Time
	}
)

func newCarrier(seed uint64) *carrier {
	r := rand.New(rand.NewPCG(seed, 1))
	c := &carrier{random: r, config: testConfig(), now: epoch, calls: map[lineCall]*networkCall{}, reports: map[lineReport]bool{}}
	c.config.Channels, c.config.Pool = 1+r.IntN(3), new(Pool)
	c.config.Reserved, c.config.NoPreempt = r.IntN(c.config.Channels), r.IntN(5) == 0
	c.config.Callback.MarkedOnly = true
	c.config.Forward.Busy = pick(r, "", "0355550199")
	c.config.Phones = []Phone{{Name: "a", CallWaiting: true}, {Name: "b", HandsFree: true}}
	for i := range 1 + r.IntN(3) {
		config := c.config
		config.Wake = func() { c.woken = append(c.woken, i) }
		line := New(config)
		_, _ = line.Step(epoch, Plugged{"a"})
		_, _ = line.Step(epoch, Plugged{"b"})
		c.lines = append(c.lines, line)
	}
	return c
}

func (c *carrier) invent(line int) Event {
	r, phone := c.random, pick(c.random, "a", "b")
	id := CallID(max(0, int(c.lines[line].lastCall)-r.IntN(3)))
	switch r.IntN(8) {
	case 0:
		return Incoming{Call: c.lines[line].NewCallID(), From: pick(r, "119", "0355550123", "0355550123"), Attendant: pick(r, nil, &Attendant{Discreet: true})}
	case 1:
		c.lastID++
		c.reports[lineReport{line, c.lastID}] = true
		return Report{
			ID: c.lastID, To: []string{pick(r, "119", "2001")}, Supersedes: pick(r, 0, 0, c.lastID-1),
			NeedsAck: r.IntN(4) == 0, Silent: r.IntN(4) == 0, EarlyAnswer: r.IntN(4) == 0,
		}
	case 2, 3:
		return pick[Event](r, Dialled{phone, pick(r, "119", "0355550123", "0355550123", "0355550123")}, Lifted{phone}, Flashed{phone}, HungUp{Phone: phone})
	}
	return pick[Event](r, Answered{id}, Ended{id}, Ended{id}, Freed{id}, Progress{id, true}, MessageEnded{Call: id, Failed: r.IntN(2) == 0}, Monitor{Call: id})
}

func (c *carrier) step(line int, event Event) error {
	c.log = append(c.log, fmt.Sprintf("%v line %d: %#v", c.now.Sub(epoch), line, event))
	switch e := event.(type) {
	case Ended:
		if call := c.calls[lineCall{line, e.Call}]; call != nil && call.freeAt.IsZero() {
			c.refused = c.refused || call.rank == CentreRank || call.rank == EmergencyReportRank
			delete(c.calls, lineCall{line, e.Call})
		}
	case Freed:
		if call := c.calls[lineCall{line, e.Call}]; call != nil && !call.freeAt.IsZero() {
			delete(c.calls, lineCall{line, e.Call})
		}
	}
	actions, _ := c.lines[line].Step(c.now, event)
	if e, ok := event.(Monitor); ok {
		if call := c.calls[lineCall{line, e.Call}]; call != nil && call.attended {
			call.kind = Callback // its caller has given the PIN, and is ordinary no longer
		}
	}
	for _, action := range actions {
		c.log = append(c.log, "    "+describe(action, c.now))
		if err := c.carryOut(line, action); err != nil {
			return err
		}
	}
	return nil
}

func (c *carrier) carryOut(line int, action Action) error {
	switch a := action.(type) {
	case Place:
		c.calls[lineCall{line, a.Call}] = &networkCall{kind: a.Kind, rank: a.Rank, queued: a.Queued}
	case Attend:
		c.calls[lineCall{line, a.Call}].attended = true
	case Dial:
		c.calls[lineCall{line, a.Call}].queued = false
	case Alert:
		c.calls[lineCall{line, a.Call}] = &networkCall{kind: a.Kind, rank: a.Rank}
	case ReportChanged:
		if a.Stage.Final() {
			delete(c.reports, lineReport{line, a.ID})
		}
	case End:
		key := lineCall{line, a.Call}
		call := c.calls[key]
		switch delete(c.calls, key); {
		case a.Cause != Displaced:
		case call.rank == CentreRank || (call.rank == EmergencyReportRank && !c.refused):
			return fmt.Errorf("call %d (%s) was pre-empted", a.Call, call.kind)
		case !slices.ContainsFunc(slices.Collect(maps.Values(c.calls)), func(n *networkCall) bool { return n.kind == MarkedCallback }):
			call.freeAt, c.calls[key] = c.now.Add(200*time.Millisecond), call
			c.preempted++
		}
	}
	return c.checkChannels()
}

func (c *carrier) checkChannels() error {
	var ordinary, all int
	for _, call := range c.calls {
		counts := !call.queued && (call.freeAt.IsZero() || c.now.Before(call.freeAt))
		if counts && call.kind == OrdinaryCall {
			ordinary++
		}
		// Only calls with the centre, and incoming ones, go above the limit.
		if counts && (call.kind == OrdinaryCall || (call.kind == ReportCall && call.rank != EmergencyReportRank)) {
			all++
		}
	}
	if all > c.config.Channels || ordinary > c.config.Channels-c.config.Reserved {
		return fmt.Errorf("%d calls are up, %d of them ordinary", all, ordinary)
	}
	return nil
}

// pass moves time on, with every tick that the lines ask for.
func (c *carrier) pass(d time.Duration) error {
	for end := c.now.Add(d); ; {
		line, at := -1, end
		for i, l := range c.lines {
			if due, ok := l.Deadline(); ok && !due.After(at) {
				line, at = i, due
			}
		}
		if len(c.woken) > 0 {
			line, at, c.woken = c.woken[0], c.now, c.woken[1:]
		}
		if c.now = at; line < 0 {
			return nil
		}
		if err := c.step(line, Tick{}); err != nil {
			return err
		}
	}
}

func (c *carrier) run() error {
	for range 80 {
		line := c.random.IntN(len(c.lines))
		if err := c.step(line, c.invent(line)); err != nil {
			return err
		}
		if c.random.IntN(3) > 0 { // or else the next event overtakes a wake
			if err := c.pass(pick(c.random, 0, 0, 100*time.Millisecond, 3*time.Second)); err != nil {
				return err
			}
		}
	}
	// From here on the centre takes every call and clears, so all must get through.
	for range 100 {
		for _, key := range slices.SortedFunc(maps.Keys(c.calls), func(a, b lineCall) int { return a.line*1000 + int(a.id) - b.line*1000 - int(b.id) }) {
			for _, event := range []Event{Answered{key.id}, MessageEnded{Call: key.id}, Ended{key.id}, Freed{key.id}} {
				if call := c.calls[key]; call != nil && !call.queued {
					if err := c.step(key.line, event); err != nil {
						return err
					}
				}
			}
		}
		if err := c.pass(3 * time.Second); err != nil || len(c.calls)+len(c.reports) == 0 {
			return err
		}
	}
	return fmt.Errorf("stuck: calls %v, and reports %v", slices.Collect(maps.Keys(c.calls)), c.reports)
}

func TestPooledLinesKeepToTheirChannelsAndFinishEveryReport(t *testing.T) {
	t.Parallel()
	preempted := 0
	for seed := range uint64(500) {
		c := newCarrier(seed)
		if err := c.run(); err != nil {
			t.Fatalf("seed %d: %v\n%+v\n%s", seed, err, c.config, strings.Join(c.log, "\n"))
		}
		if n := len(c.config.Pool.seats); n > 0 {
			t.Fatalf("seed %d: %d channels were never given back", seed, n)
		}
		preempted += c.preempted
	}
	if preempted < 100 {
		t.Errorf("only %d calls were pre-empted: the random events no longer test much", preempted)
	}
}
