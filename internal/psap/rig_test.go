package psap

import (
	"context"
	"errors"
	"log/slog"
	"net/netip"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/sip"
)

func TestMain(m *testing.M) {
	testenv.AllowParallel(16)
	goleak.VerifyTestMain(m)
}

const callerHz, calleeHz = 600, 1900

// rig is a network whose subscribers are played by centres, over loopback sockets.
type rig struct {
	*testing.T
	ctx     context.Context
	network *Network
}

func newRig(t *testing.T) *rig {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	t.Cleanup(cancel)
	return &rig{T: t, ctx: ctx}
}

func loopback() Options {
	return Options{Addr: netip.MustParseAddrPort("127.0.0.1:0"), Logger: slog.New(slog.DiscardHandler)}
}

func (r *rig) start(plan Plan) *rig {
	var err error
	r.network, err = Start(loopback(), plan)
	r.must(err)
	r.closeLater(r.network.Close)
	return r
}

func (r *rig) closeLater(stop func(context.Context) error) {
	r.Cleanup(func() {
		ctx, cancel := context.WithTimeout(context.Background(), 300*time.Millisecond)
		defer cancel()
		_ = stop(ctx) // the other end may have closed first
	})
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) peer() *Centre {
	peer, err := Listen(loopback())
	r.must(err)
	r.closeLater(peer.Close)
	return peer
}

func (r *rig) login(user, password string) *Centre {
	phone := r.peer()
	account, err := phone.agent.AddAccount(sip.AccountConfig{
		Name: user, Username: user, Password: password, Server: r.network.Addr().String(), Register: true, OnCall: phone.take,
	})
	r.must(err)
	phone.trunk.Store(account)
	return phone
}

func (r *rig) register(user string) *Centre {
	r.Helper()
	phone := r.login(user, r.network.plan.Password)
	r.await(Registered)
	return phone
}

func dial(phone *Centre, to string) *Call { return phone.place(phone.trunk.Load(), sip.Invite{To: to}) }

// await passes over events until one of a kind.
func (r *rig) await(kind EventKind) Event {
	r.Helper()
	for {
		select {
		case event := <-r.network.Events():
			if r.Log(event); event.Kind == kind {
				return event
			}
		case <-r.ctx.Done():
			r.Fatalf("no %s event", kind)
		}
	}
}

// answer takes a phone's next call, and checks how it is presented.
func (r *rig) answer(phone *Centre, from sip.Identity, priority bool) *Call {
	r.Helper()
	call, err := phone.Next(r.ctx)
	r.must(err)
	if got := call.sip.Caller(); got != from || call.sip.ClaimsCallback() != priority {
		r.Errorf("called by %+v with priority %v, want %+v and %v", got, call.sip.ClaimsCallback(), from, priority)
	}
	call.Answer()
	return call
}

func (r *rig) hears(call *Call, hz float64) {
	r.Helper()
	_, err := call.Heard().Wait(r.ctx, hz)
	r.must(err)
}

// converse passes audio both ways for long enough to count as sound.
func (r *rig) converse(caller, callee *Call) {
	r.Helper()
	caller.Say(audiocheck.Tone(callerHz))
	callee.Say(audiocheck.Tone(calleeHz))
	for range 4 {
		r.hears(callee, callerHz)
		r.hears(caller, calleeHz)
		caller.Heard().Reset()
		callee.Heard().Reset()
	}
}

func (r *rig) refused(call *Call, want int) {
	r.Helper()
	err := call.WaitEnded(r.ctx)
	if status, ok := errors.AsType[*sip.StatusError](err); !ok || status.Code != want {
		r.Errorf("the call ended with %v, want %d", err, want)
	}
}
