package api_test

import (
	"context"
	"fmt"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/api"
	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/peer"
	"github.com/ata/ata/internal/report"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/internal/testutil/rig"
)

const onePort = rig.Lobby + `
    ports: [{name: red}]`

// ownedBy is a directory in which one other node has every line.
type ownedBy cluster.Member

func (ownedBy) Self() cluster.Member                        { return cluster.Member{Name: "entry"} }
func (o ownedBy) Members() []cluster.Member                 { return []cluster.Member{o.Self(), cluster.Member(o)} }
func (ownedBy) Status() cluster.Status                      { return cluster.Status{} }
func (o ownedBy) Owner(string) (cluster.Member, bool, bool) { return cluster.Member(o), false, true }

// serveNode serves the rig's exchange as a node of a cluster. A node that is
// told of an owner passes everything on to it.
func serveNode(r *rig.Rig, owner string) (url string) {
	host, x := r.Network.NewHost(), r.Adapter.Exchange()
	client := peer.New(ownedBy{Name: "owner", HTTP: owner}, "shared", peer.Trust{})
	client.Simulate(host.DialContext)
	nodes, reporter := api.NewCluster(client), report.New(store.Memory())
	if owner != "" {
		nodes.Configure(x.Status().Lines, nil)
	}
	listener, err := host.ListenStream(netip.MustParseAddrPort("127.0.0.1:0"))
	r.Must(err)
	server := &http.Server{ReadHeaderTimeout: time.Second, Handler: api.New(api.Options{
		Exchange: x, Reporter: reporter, Cluster: nodes,
		Credentials: func() api.Credentials { return api.Credentials{Token: r.Adapter.Token()} },
	})}
	go func() { _ = server.Serve(listener) }() // until it is closed
	r.T.Cleanup(func() {
		r.Must(server.Close())
		nodes.Close()
		reporter.Close()
	})
	return "http://" + listener.Addr().String()
}

// barePhone reads its socket, and answers pings unless it is deaf.
type barePhone struct {
	*websocket.Conn
	deaf         atomic.Bool
	pings, empty atomic.Int32
}

// onEverySocket runs a test with each kind of telephone, at its port's node and at another.
func onEverySocket(t *testing.T, test func(*testing.T, *rig.Rig, *barePhone)) {
	for _, route := range []string{"line", "telephone"} {
		for _, relayed := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s,relayed=%v", route, relayed), func(t *testing.T) {
				rig.Run(t, onePort, func(t *testing.T, r *rig.Rig) {
					url := r.URL()
					if relayed {
						url = serveNode(r, serveNode(r, ""))
					}
					test(t, r, plugIn(r, url+"/api/v1/ports/red/"+route))
				})
			})
		}
	}
}

func plugIn(r *rig.Rig, url string) *barePhone {
	p := new(barePhone)
	var err error
	p.Conn, _, err = websocket.Dial(r.Soon(), url, &websocket.DialOptions{ //nolint:bodyclose // the library owns the body
		HTTPClient: r.Client(), HTTPHeader: http.Header{"Authorization": {"Bearer " + r.Adapter.Token()}},
		OnPingReceived: func(context.Context, []byte) bool {
			p.pings.Add(1)
			return !p.deaf.Load()
		},
	})
	r.Must(err)
	r.T.Cleanup(func() { _ = p.CloseNow() })
	go func() {
		for {
			_, data, err := p.Read(context.Background())
			if err != nil {
				return
			}
			if len(data) == 0 {
				p.empty.Add(1)
			}
		}
	}()
	return p
}

func (p *barePhone) lift(r *rig.Rig) {
	r.Must(p.Write(r.Soon(), websocket.MessageText, []byte(`{"hook":"off"}`)))
}

// expectAfter lets time pass, and checks whether the port has its phone, and has ever doubted it.
func expectAfter(r *rig.Rig, d time.Duration, attached, doubted bool) {
	r.T.Helper()
	time.Sleep(d)
	synctest.Wait()
	warned := slices.ContainsFunc(r.Warnings.All(), func(line string) bool { return strings.Contains(line, "does not answer pings") })
	if got := r.Adapter.Exchange().Status().Lines[0].Ports[0].Attached; got != attached || warned != doubted {
		r.T.Errorf("attached %v and doubted %v, want %v and %v", got, warned, attached, doubted)
	}
}

func TestAPhoneThatAnswersPingsStays(t *testing.T) {
	onEverySocket(t, func(t *testing.T, r *rig.Rig, phone *barePhone) {
		expectAfter(r, 65*time.Second, true, false)
		onHook := phone.pings.Swap(0)
		phone.lift(r)
		expectAfter(r, 21*time.Second, true, false)
		if offHook := phone.pings.Load(); onHook != 3 || offHook != 10 {
			t.Errorf("%d pings on hook and %d off hook, want 3 and 10", onHook, offHook)
		}
		if phone.empty.Load() > 0 {
			t.Error("a frame meant for a node reached the telephone")
		}
	})
}

func TestAPhoneThatStopsAnsweringIsUnplugged(t *testing.T) {
	onEverySocket(t, func(_ *testing.T, r *rig.Rig, phone *barePhone) {
		phone.deaf.Store(true)
		phone.lift(r) // so the first ping is at 2 s
		expectAfter(r, 4500*time.Millisecond, true, false)
		expectAfter(r, time.Second, true, true)
		expectAfter(r, 6*time.Second, true, true)
		expectAfter(r, time.Second, false, true)
	})
}

func TestAnyFrameCountsAsAnAnswer(t *testing.T) {
	onEverySocket(t, func(_ *testing.T, r *rig.Rig, phone *barePhone) {
		phone.deaf.Store(true)
		for range 15 {
			phone.lift(r)
			expectAfter(r, time.Second, true, false)
		}
		for range 15 {
			r.Must(phone.Ping(r.Soon()))
			expectAfter(r, time.Second, true, false)
		}
	})
}

func TestAFrozenHandsetIsUnplugged(t *testing.T) {
	rig.Run(t, onePort, func(_ *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		expectAfter(r, 65*time.Second, true, false)
		red.Freeze() // 15 s before a ping
		expectAfter(r, 24*time.Second, true, true)
		expectAfter(r, 2*time.Second, false, true)
	})
}
