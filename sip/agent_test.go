package sip

import (
	"context"
	"errors"
	"log/slog"
	"net/netip"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience is how long a test waits for what should come at once.
const patience = 10 * time.Second

func receive[T any](t testing.TB, ch <-chan T) T {
	t.Helper()
	select {
	case v := <-ch:
		return v
	case <-time.After(patience):
		t.Fatalf("no %T arrived", *new(T))
		panic("unreachable")
	}
}

// events records what a call reports.
type events chan Event

func newEvents() events { return make(events, 64) }

func (ev events) handle(e Event) { ev <- e }

// expect checks the kinds of the next events, and returns the last.
func (ev events) expect(t testing.TB, kinds ...EventKind) (e Event) {
	t.Helper()
	for _, kind := range kinds {
		if e = receive(t, ev); e.Kind != kind {
			t.Fatalf("got event %+v, want kind %d", e, kind)
		}
	}
	return e
}

// expectEnd checks that the call ends next, with a status or, for 0, normally.
func (ev events) expectEnd(t testing.TB, code int) {
	t.Helper()
	err := ev.expect(t, Ended).Err
	var status *StatusError
	if code == 0 && err != nil || code != 0 && (!errors.As(err, &status) || status.Code != code) {
		t.Fatalf("the call ended with %v, want status %d", err, code)
	}
}

// abandon stops an agent without waiting for the network.
func abandon(a *Agent) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	_ = a.Close(ctx)
}

func listen(t testing.TB, addr string) *Agent {
	t.Helper()
	a, err := Listen(Options{Addr: netip.MustParseAddrPort(addr), Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { abandon(a) })
	return a
}

// testLine is an account with its callbacks recorded.
type testLine struct {
	*Account
	calls    chan *Call
	statuses chan Status
}

func addLine(t testing.TB, a *Agent, cfg AccountConfig) testLine {
	t.Helper()
	l := testLine{calls: make(chan *Call, 64), statuses: make(chan Status, 64)}
	if cfg.OnCall == nil {
		cfg.OnCall = func(c *Call) { l.calls <- c }
	}
	if cfg.KeepAlive == 0 {
		cfg.KeepAlive = -1 // only the tests of keep-alives expect them
	}
	cfg.OnStatus = func(s Status) { l.statuses <- s }
	var err error
	if l.Account, err = a.AddAccount(cfg); err != nil {
		t.Fatal(err)
	}
	return l
}

func (l testLine) dial(invite Invite) (*Call, events) {
	ev := newEvents()
	return l.Dial(invite, ev.handle), ev
}

func (l testLine) incoming(t testing.TB) (*Call, events) {
	t.Helper()
	c, ev := receive(t, l.calls), newEvents()
	c.Handle(ev.handle)
	return c, ev
}

// trunks returns two agents' lines that point at each other over loopback.
func trunks(t testing.TB) (lobby, centre testLine) {
	a, b := listen(t, "127.0.0.1:0"), listen(t, "127.0.0.1:0")
	return addLine(t, a, AccountConfig{Number: "0355550100", Server: b.Addr().String()}),
		addLine(t, b, AccountConfig{Number: "5000", Server: a.Addr().String()})
}

func TestTrunksCallEachOther(t *testing.T) {
	t.Parallel()
	lobby, centre := trunks(t)
	for _, pair := range [][2]testLine{{lobby, centre}, {centre, lobby}} {
		from, to := pair[0], pair[1]
		out, outEvents := from.dial(Invite{To: to.cfg.Number, MediaPort: 20000, Callback: true})
		in, inEvents := to.incoming(t)
		if in.Caller() != (Identity{Number: from.cfg.Number}) || in.Callee() != to.cfg.Number || !in.ClaimsCallback() {
			t.Errorf("call from %+v to %q, callback %v", in.Caller(), in.Callee(), in.ClaimsCallback())
		}
		in.Ring()
		in.Answer(20002)
		want := Media{Remote: netip.MustParseAddrPort("127.0.0.1:20002"), Codec: "PCMU", EventType: 101, Send: true, Receive: true}
		want.Signaller = want.Remote.Addr()
		if got := outEvents.expect(t, Ringing, MediaChanged, Answered).Media; got != want {
			t.Errorf("the caller's media is %+v, want %+v", got, want)
		}
		want.Remote = netip.MustParseAddrPort("127.0.0.1:20000")
		if got := inEvents.expect(t, MediaChanged).Media; got != want {
			t.Errorf("the callee's media is %+v, want %+v", got, want)
		}
		out.HangUp()
		outEvents.expectEnd(t, 0)
		inEvents.expectEnd(t, 0)
	}
}

func TestCancelAndRejectBetweenAgents(t *testing.T) {
	t.Parallel()
	lobby, centre := trunks(t)
	out, outEvents := lobby.dial(Invite{To: "5000", MediaPort: 20000})
	out.HangUp()
	outEvents.expectEnd(t, 487)
	_, inEvents := centre.incoming(t)
	inEvents.expectEnd(t, 487)

	_, outEvents = lobby.dial(Invite{To: "5000", MediaPort: 20000})
	in, inEvents := centre.incoming(t)
	in.Reject(486)
	outEvents.expectEnd(t, 486)
	inEvents.expectEnd(t, 486)
}

func TestCloseEndsCalls(t *testing.T) {
	t.Parallel()
	lobby, centre := trunks(t)
	_, outEvents := lobby.dial(Invite{To: "5000", MediaPort: 20000})
	in, inEvents := centre.incoming(t)
	in.Answer(20002)
	outEvents.expect(t, MediaChanged, Answered)
	inEvents.expect(t, MediaChanged)
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	if err := centre.agent.Close(ctx); err != nil {
		t.Fatal(err)
	}
	outEvents.expectEnd(t, 0)
	inEvents.expectEnd(t, 0)

	_, late := centre.dial(Invite{To: "0355550100", MediaPort: 20000})
	late.expectEnd(t, 503)
}

func TestIdentitySurvivesTheWire(t *testing.T) {
	t.Parallel()
	lobby, centre := trunks(t)
	for sent, want := range map[Identity]Identity{
		{Number: "0355550199", Name: "受付"}:                   {Number: "0355550199", Name: "受付"},
		{Number: "*31#", Name: `a "b" <c>, \`}:               {Number: "*31#", Name: `a "b" <c>, \`},
		{Number: "1@x>", Name: "x\r\nPriority: emergency"}:   {Number: "1@x>", Name: "xPriority: emergency"},
		{Number: "0355550199", Name: "A", Absent: "private"}: {Absent: "private"},
		{Absent: "unavailable"}:                              {Absent: "unavailable"},
		{Absent: "payphone"}:                                 {Absent: "payphone"},
		{Absent: "conflict"}:                                 {Absent: "conflict"},
		{}:                                                   {Absent: "unavailable"},
	} {
		lobby.dial(Invite{To: "5000", From: &sent, MediaPort: 20000})
		if got := receive(t, centre.calls).Caller(); got != want {
			t.Errorf("sent %+v, got %+v, want %+v", sent, got, want)
		}
	}
}

// BenchmarkAnswer times a call from Dial to Answered over loopback, which
// includes the far agent's whole path from INVITE to 200 OK.
func BenchmarkAnswer(b *testing.B) {
	lobby, centre := trunks(b)
	for b.Loop() {
		out, ev := lobby.dial(Invite{To: "5000", MediaPort: 20000})
		(<-centre.calls).Answer(20002)
		ev.expect(b, MediaChanged, Answered)
		out.HangUp()
	}
}

func TestCallThatArrivesBeforeItsLineIsNotRefused(t *testing.T) {
	t.Parallel()
	listen := func(ready chan struct{}) *Agent {
		agent, err := Listen(Options{Addr: netip.MustParseAddrPort("127.0.0.1:0"), Logger: slog.New(slog.DiscardHandler), Ready: ready})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = agent.Close(t.Context()) })
		return agent
	}
	ready, sent, outcome := make(chan struct{}), make(chan struct{}), make(chan EventKind, 4)
	starting, centre := listen(ready), listen(nil)
	noteSent := sync.OnceFunc(func() { close(sent) })
	centre.SetTrace(func(Trace) { noteSent() })
	trunk, _ := centre.AddAccount(AccountConfig{Number: "119", Server: starting.Addr().String()})
	trunk.Dial(Invite{To: "1001", MediaPort: 20000}, func(e Event) { outcome <- e.Kind })

	<-sent
	_, _ = starting.AddAccount(AccountConfig{Number: "1001", Server: centre.Addr().String(), OnCall: (*Call).Ring})
	close(ready)
	if got := <-outcome; got != Ringing {
		t.Errorf("the caller got event %d, want ringing", got)
	}
}
