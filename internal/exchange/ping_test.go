package exchange

import (
	"context"
	"fmt"
	"log/slog"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/internal/testutil/virtual"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/ringcadence"
	"github.com/ata/ata/sip"
)

// pingRig is one analog port, and a timeline of what it does about its telephone.
type pingRig struct {
	slog.Handler
	t     *testing.T
	port  *AnalogPort
	start time.Time

	mu       sync.Mutex
	timeline []string
}

func withPingRig(t *testing.T, script func(*pingRig)) {
	synctest.Test(t, func(t *testing.T) {
		r := &pingRig{Handler: slog.DiscardHandler, t: t, start: time.Now()}
		host, addr := virtual.NewNetwork(1).NewHost(), netip.MustParseAddrPort("192.0.2.1:5060")
		agent, err := sip.Listen(sip.Options{Addr: addr, Network: host, Logger: slog.New(slog.DiscardHandler)})
		if err != nil {
			t.Fatal(err)
		}
		clock := media.NewClock()
		rtp := media.NewPorts(clock, addr.Addr(), 0, 0)
		rtp.Network = host
		x := New(Options{Agent: agent, Clock: clock, Store: store.Memory(), Log: slog.New(r), RTP: rtp})
		defer func() {
			x.Close()
			_ = agent.Close(virtual.Expired()) // its server would never reply
			clock.Close()
		}()
		region, _ := ringcadence.Lookup("jp")
		if _, err := x.Apply([]LineConfig{{
			Account: sip.AccountConfig{Name: "lobby", Number: "0355550100", Server: "192.0.2.2:5060"},
			Region:  region,
			Rules: policy.Config{
				Channels:  1,
				Numbering: policy.Numbering{Emergency: []string{"119"}},
				Callback:  policy.CallbackRules{Window: time.Minute, Strategy: "direct"},
			},
			Ports: []PortConfig{{Phone: policy.Phone{Name: "red"}}},
		}}); err != nil {
			t.Fatal(err)
		}
		r.port, _ = x.Port("red")
		script(r)
	})
}

func (r *pingRig) Enabled(context.Context, slog.Level) bool { return true }
func (r *pingRig) WithAttrs([]slog.Attr) slog.Handler       { return r }

func (r *pingRig) Handle(_ context.Context, record slog.Record) error {
	switch {
	case strings.HasSuffix(record.Message, "does not answer pings"):
		r.note("quiet")
	case strings.HasSuffix(record.Message, "answers pings"):
		r.note("there")
	}
	return nil
}

func (r *pingRig) note(what string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.timeline = append(r.timeline, fmt.Sprint(time.Since(r.start), " ", what))
}

// expect lets time pass until a second of the test, and checks what has happened since it was last called.
func (r *pingRig) expect(second int, want ...string) {
	r.t.Helper()
	time.Sleep(time.Until(r.start.Add(time.Duration(second) * time.Second)))
	synctest.Wait()
	r.mu.Lock()
	defer r.mu.Unlock()
	if !slices.Equal(r.timeline, want) {
		r.t.Errorf("until %d s:\n got %q\nwant %q", second, r.timeline, want)
	}
	r.timeline = nil
}

// localWire is a telephone in this process.
type localWire struct{}

func (localWire) Signal(phoneport.Signal) {}
func (localWire) Monitor(bool, int64)     {}
func (localWire) WriteFrame(*media.Frame) {}
func (localWire) Close()                  {}

// socketWire is a telephone that answers only when the test says so.
type socketWire struct {
	localWire
	rig *pingRig
}

func (w socketWire) Ping()  { w.rig.note("ping") }
func (w socketWire) Close() { w.rig.note("closed") }

func (r *pingRig) plugIn() *Jack { return r.port.Attach(socketWire{rig: r}) }

func TestPingsFollowTheHook(t *testing.T) {
	withPingRig(t, func(r *pingRig) {
		jack := r.plugIn()
		r.expect(20, "20s ping")
		jack.Heard()
		r.expect(40, "40s ping")
		jack.Heard()
		r.expect(45)
		jack.Hook(true, -1)
		r.expect(47, "47s ping")
		jack.Heard()
		r.expect(49, "49s ping")
		jack.Heard()
		jack.Hook(false, -1)
		r.expect(69, "1m9s ping")
	})
}

func TestASilentPhoneIsQuietAndThenUnplugged(t *testing.T) {
	withPingRig(t, func(r *pingRig) {
		r.plugIn()
		r.expect(20, "20s ping")
		r.expect(21)
		r.expect(29, "22s ping", "23s quiet", "24s ping", "26s ping", "28s ping")
		time.Sleep(time.Second - time.Millisecond)
		if !r.port.Attached() {
			r.t.Error("unplugged early")
		}
		time.Sleep(2 * time.Millisecond)
		if r.port.Attached() {
			r.t.Error("still attached")
		}
	})
}

func TestAQuietPhoneThatSpeaksIsKept(t *testing.T) {
	withPingRig(t, func(r *pingRig) {
		jack := r.plugIn()
		r.expect(29, "20s ping", "22s ping", "23s quiet", "24s ping", "26s ping", "28s ping")
		jack.Heard()
		jack.Heard()
		r.expect(49, "29s there", "49s ping")
	})
}

func TestEveryPingOnRequestHasAnOutcome(t *testing.T) {
	withPingRig(t, func(r *pingRig) {
		jack := r.plugIn()
		r.port.ping()
		r.expect(1, "0s ping")
		jack.Heard()
		r.expect(5, "1s there")
		r.port.ping()
		r.expect(7, "5s ping", "7s ping")
		r.port.ping() // which wins it no more time
		r.expect(8, "7s ping", "8s quiet")
		jack.Heard()
		r.expect(9, "8s there")
	})
}

func TestAPhoneInThisProcessAnswersAtOnce(t *testing.T) {
	withPingRig(t, func(r *pingRig) {
		r.port.ping()
		r.expect(60)
		r.port.Attach(localWire{})
		r.port.ping()
		r.expect(600, "1m0s there")
	})
}

func TestAReplacedPhoneDoesNotAnswerForTheNewOne(t *testing.T) {
	withPingRig(t, func(r *pingRig) {
		old := r.plugIn()
		r.expect(22, "20s ping", "22s ping")
		jack := r.plugIn()
		r.expect(42, "22s closed", "42s ping")
		old.Heard()
		r.expect(45, "44s ping", "45s quiet")
		jack.Detach()
		r.expect(600, "45s closed")
	})
}

func TestAPhoneThatFreezesInAnEmergencyCallMayReturn(t *testing.T) {
	withPingRig(t, func(r *pingRig) {
		r.plugIn().Hook(true, -1)
		r.port.line.tell(policy.Dialled{Phone: "red", Number: "119"})
		time.Sleep(2500 * time.Millisecond)
		r.port.ping() // so that no later ping falls on the deadline
		r.expect(11, "2s ping", "2.5s ping", "4.5s ping", "5s quiet", "6.5s ping", "8.5s ping", "10.5s ping")
		r.expect(20, "12s closed")
		r.plugIn()
		r.expect(21, "20s there")
		if port := r.port.status(); !port.OffHook || port.Call == 0 {
			r.t.Errorf("got %+v, want it still in its call", port)
		}
	})
}
