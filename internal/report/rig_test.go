package report

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/policy"
)

// rig is a reporter in a bubble of fake time, with a line and servers that do as they are told.
type rig struct {
	*Reporter
	t     *testing.T
	store *store.Store
	plans map[string]Plan

	mu       sync.Mutex
	calls    map[exchange.DeliveryID]exchange.Delivery
	last     exchange.DeliveryID
	down     map[string]bool // servers, and "line"
	log      []string        // what the outside saw
	alarms   []string
	expected []policy.Expect
}

// run gives the button and two sensors the destinations: numbers, and names of servers.
func run(t *testing.T, plan Plan, destinations string, test func(*rig)) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{t: t, store: store.Memory(), calls: map[exchange.DeliveryID]exchange.Delivery{}, down: map[string]bool{}}
		for name := range strings.FieldsSeq(destinations) {
			d := Destination{Name: name, Voice: true, Call: exchange.Delivery{To: []string{name}}}
			if name[0] > '9' {
				d = Destination{Name: name, Send: r.server(name)}
			}
			plan.Destinations = append(plan.Destinations, d)
		}
		r.plans = map[string]Plan{Button: plan, "smoke": plan, "heat": plan}
		r.start()
		defer func() { r.Close() }()
		test(r)
	})
}

func (r *rig) start() {
	r.Reporter = New(r.store)
	r.reload()
}

func (r *rig) reload() {
	r.Configure([]LineConfig{{Name: "lobby", Line: r, Plans: r.plans, Numbering: policy.Numbering{Region: "jp", Emergency: []string{"119"}}}})
}

// crash keeps only what was stored at this moment.
func (r *rig) crash(downtime time.Duration) {
	kept := store.Memory()
	r.store.Each(bucket, func(key string, value []byte) { kept.Put(bucket, key, value) })
	r.Close()
	r.store = kept
	r.wait(downtime)
	r.start()
}

func (r *rig) wait(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func (r *rig) locked(work func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	work()
}

func (r *rig) setDown(name string, down bool) { r.locked(func() { r.down[name] = down }) }

func (r *rig) server(name string) func(context.Context, Alert) error {
	return func(ctx context.Context, a Alert) (err error) {
		if name == "slow" {
			<-ctx.Done()
			return ctx.Err()
		}
		r.locked(func() {
			if r.down[name] {
				err = errors.New("refused")
			} else {
				r.log = append(r.log, strings.TrimSpace(fmt.Sprint(name, " ", a.Trigger, " ", a.Unreached)))
			}
		})
		return err
	}
}

func (r *rig) Deliver(d exchange.Delivery) (exchange.DeliveryID, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.down["line"] {
		return 0, errors.New("out of service")
	}
	r.last++
	r.calls[r.last], r.log = d, append(r.log, "call "+d.To[0])
	r.advance(r.last, policy.ReportDialling)
	return r.last, nil
}

func (r *rig) advance(id exchange.DeliveryID, stage policy.ReportStage) {
	if call, ok := r.calls[id]; ok {
		call.Progress(policy.ReportChanged{ID: id, Stage: stage, Number: call.To[0], Attempt: 1})
		if stage.Final() {
			delete(r.calls, id)
		}
	}
}

// reach brings every call to a stage, and says how many there were.
func (r *rig) reach(stage policy.ReportStage) (calls int) {
	r.locked(func() {
		calls = len(r.calls)
		for _, id := range slices.Sorted(maps.Keys(r.calls)) {
			r.advance(id, stage)
		}
	})
	synctest.Wait()
	return calls
}

func (r *rig) Withdraw(id exchange.DeliveryID) {
	r.locked(func() { r.advance(id, policy.ReportCancelled) })
}

func (*rig) CancelReport() {}

func (r *rig) ExpectCallback(e policy.Expect) {
	r.locked(func() { r.expected = append(r.expected, e) })
}

func (r *rig) Publish(e exchange.Event) {
	if e.Kind == exchange.Alarm {
		r.locked(func() { r.alarms = append(r.alarms, e.Detail) })
	}
}

func (r *rig) press() {
	r.t.Helper()
	if err := r.Press("lobby"); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) sense(sensor string, want Outcome) {
	r.t.Helper()
	if got, err := r.Sense("lobby", sensor, Cause{}); got != want || err != nil {
		r.t.Fatalf("%s: got %q, %v, want %q", sensor, got, err, want)
	}
}

func (r *rig) take(list *[]string) (taken []string) {
	synctest.Wait()
	r.locked(func() { taken, *list = *list, nil })
	return taken
}

// saw checks all that has reached the outside since the last check, in any order.
func (r *rig) saw(want ...string) {
	r.t.Helper()
	if got := r.take(&r.log); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		r.t.Fatalf("saw %q, want %q", got, want)
	}
}

func (r *rig) alarmed(want string) {
	r.t.Helper()
	if got := r.take(&r.alarms); len(got) != 1 || !strings.Contains(got[0], want) {
		r.t.Fatalf("the alarms are %q, want one with %q", got, want)
	}
}
