package psap

import (
	"cmp"
	"context"
	"fmt"
	"net/netip"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

const (
	maxCalls        = 64
	maxUnreadEvents = 4096
	maxRinging      = 2 * time.Minute
	// LongestCall is how long the automaton stays in a call, and how much of any call is recorded.
	LongestCall = 10 * time.Minute
)

// Plan says who is on a [Network] and how its centre behaves.
type Plan struct {
	Password string            // of every user; if empty, nobody is challenged
	Numbers  map[string]string // the user that each number reaches
	Trunk    string            // host:port of a peer that does not register
	Answer   []string          // the centre's numbers, beside the emergency ones

	HangUpAfter time.Duration // how long the centre listens to a report
	NoCallback  bool
	Delay       time.Duration // from the report's end to the callback
	From        sip.Identity
	Priority    bool
	Greeting    media.Clip    // a tone if empty
	TalkFor     time.Duration // how long an answered callback lasts
	SaveDir     string        // where recordings go, if anywhere
}

// Network is a small telephone network with an emergency centre. Each incoming
// call has a goroutine, which also places whatever call follows from it.
type Network struct {
	plan   Plan
	centre *Centre
	events chan Event
	lastID atomic.Int64

	ready   chan struct{} // closed once centre is set
	closing context.Context
	stop    context.CancelFunc
	serving sync.WaitGroup

	mu         sync.Mutex
	calls      int
	registered map[string]bool
	// dispatched is the last report that a person took and has not yet called back.
	dispatched *report
}

// Start opens a network.
func Start(options Options, plan Plan) (*Network, error) {
	if plan.SaveDir != "" {
		if err := os.MkdirAll(plan.SaveDir, 0o750); err != nil {
			return nil, fmt.Errorf("cannot keep recordings: %w", err)
		}
	}
	n := &Network{
		plan: plan, events: make(chan Event, maxUnreadEvents),
		ready: make(chan struct{}), registered: map[string]bool{},
	}
	n.closing, n.stop = context.WithCancel(context.Background())
	var err error
	if n.centre, err = listen(options, n.admit); err != nil {
		return nil, err
	}
	n.tell(Listening, 0, n.Addr().String(), "listening on %s; register with any user name and %s", n.Addr(), passwordHint(plan))
	err = n.openTrunk()
	close(n.ready)
	if err != nil {
		n.stop()
		_ = n.Close(n.closing) // waits for nobody, and the trunk's error is the news
		return nil, fmt.Errorf("trunk: %w", err)
	}
	return n, nil
}

func passwordHint(plan Plan) string {
	if plan.Password == "" {
		return "any password"
	}
	return "the password that you set"
}

func (n *Network) openTrunk() error {
	if n.plan.Trunk == "" {
		return nil
	}
	trunk, err := n.centre.agent.AddAccount(sip.AccountConfig{
		Name: "trunk", Server: n.plan.Trunk,
		OnCall: func(call *sip.Call) { n.accept(subscriber{call.Caller().Number, true}, call) },
	})
	n.centre.trunk.Store(trunk)
	return err
}

// Addr returns the network's SIP address.
func (n *Network) Addr() netip.AddrPort { return n.centre.Addr() }

// Events returns what happens, in order. The channel is never closed.
func (n *Network) Events() <-chan Event { return n.events }

// Close clears the calls and saves their audio, and waits for the far ends until ctx ends.
func (n *Network) Close(ctx context.Context) error {
	n.mu.Lock()
	n.stop()
	n.mu.Unlock()
	n.serving.Wait()
	return n.centre.Close(ctx)
}

func (n *Network) admit(user string) (sip.PhoneConfig, bool) {
	return sip.PhoneConfig{
		User: user, Password: n.plan.Password,
		OnCall:     func(call *sip.Call) { n.accept(subscriber{name: user}, call) },
		OnBindings: func(bindings []sip.Binding) { n.noteBindings(user, bindings) },
	}, true
}

func (n *Network) noteBindings(user string, bindings []sip.Binding) {
	n.mu.Lock()
	defer n.mu.Unlock()
	switch was, is := n.registered[user], len(bindings) > 0; {
	case is && !was:
		n.registered[user] = true
		n.tell(Registered, 0, user, "%s registered from %s", user, bindings[0].Source)
	case was && !is:
		delete(n.registered, user)
		n.tell(Unregistered, 0, user, "%s is no longer registered", user)
	}
}

// accept runs on the SIP agent's queue, so it only starts the call's goroutine.
func (n *Network) accept(caller subscriber, incoming *sip.Call) {
	id := n.lastID.Add(1)
	n.tell(Dialled, id, incoming.Callee(), "%s dials %s", caller, incoming.Callee())
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.calls == maxCalls || n.closing.Err() != nil {
		incoming.Reject(503)
		n.tell(Failed, id, "", "refused: %v", cmp.Or(n.closing.Err(), fmt.Errorf("%d calls are already up", maxCalls)))
		return
	}
	n.calls++
	n.serving.Go(func() {
		<-n.ready
		n.serve(id, caller, incoming)
		n.mu.Lock()
		defer n.mu.Unlock()
		n.calls--
	})
}

func (n *Network) serve(id int64, caller subscriber, incoming *sip.Call) {
	call, err := n.centre.adopt(incoming)
	if err != nil {
		n.tell(Failed, id, "", "refused: %v", err)
		return
	}
	from := n.newLeg(id, caller, call)
	if n.plan.IsCentre(call.Callee()) {
		n.takeReport(from)
		return
	}
	callee, err := n.route(caller, call.Callee())
	switch {
	case err != nil:
		call.Reject(404)
		n.tell(Failed, id, "", "refused: %v", err)
	case caller == dispatcher():
		n.relayCallback(from, callee)
	default:
		n.connect(from, n.dial(id, callee, n.relayed(from)))
	}
}
