package adapter_test

import (
	"io"
	"log/slog"
	"net"
	"net/netip"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/sip"
)

func startSecondNode(r *rig.Rig, etcd string) *adapter.Adapter {
	file, node := *r.Config, *r.Config.Cluster
	file.SIP.Listen = netip.MustParseAddrPort("127.0.0.1:0")
	file.StateDir, file.Cluster, node.Node, node.Etcd = filepath.Join(r.Dir, "second"), &node, "second", []string{etcd}
	second, err := adapter.Start(&file, slog.New(slog.NewTextHandler(r.T.Output(), nil)))
	r.Must(err)
	r.T.Cleanup(func() { r.CloseWithin(second.Close) })
	return second
}

func TestAUnitMovesAfterItsReportWithItsWindowAndSettings(t *testing.T) {
	t.Parallel()
	r := rig.StartReal(t, rig.Lobby+`
    ports: [{name: red, role: dedicated}]
    emergency: {report: {to: 119, message: message.wav, backup_line: spare}}
  - {name: spare, number: 0355550101, server: 127.0.0.1, register: false, pool: shared, ports: [{name: one}]}
  - {name: annex, number: 0355550102, server: 127.0.0.1, register: false, pool: shared, ports: [{name: two}]}
cluster: {node: first, secret: a-secret-that-nodes-share, etcd: ["`+testenv.StartEtcd(t, "http")+`"]}
`)
	r.Adapter.Reporter().SetAutomatic("lobby", false, "test")
	r.Must(r.Adapter.Reporter().Press("lobby"))
	call := r.Next("119")
	call.Ring() // or the report would soon try its backup line

	second := startSecondNode(r, r.Config.Cluster.Etcd[0])
	r.Until("the nodes have met", func() bool { return len(r.Adapter.Cluster().Members()) == 2 && second.Cluster().Status().Connected })
	r.Adapter.Cluster().Leave(r.Soon())
	if lines := r.Adapter.Exchange().Status().Lines; len(lines) != 3 {
		t.Fatalf("during a report, the first node is left with %+v", lines)
	}

	call.Answer()
	r.AwaitEnd(call)
	r.Until("the lines have moved", func() bool { return second.Cluster().Status().Nodes[1].Lines == 3 })
	if lobby := second.Exchange().Status().Lines[0]; lobby.WindowUntil == nil || second.Reporter().Automatic("lobby") || len(lobby.Calls) > 0 {
		t.Errorf("the line arrived as %+v, with automatic reporting %v", lobby, second.Reporter().Automatic("lobby"))
	}
	if lines := r.Adapter.Exchange().Status().Lines; len(lines) > 0 {
		t.Errorf("the first node still has %+v", lines)
	}
}

func TestTheOwnerRegistersAgainWhenASecondOwnerYields(t *testing.T) {
	t.Parallel()
	etcd := testenv.StartEtcd(t, "http") // first, as it may skip the test
	registrar, err := sip.Listen(sip.Options{
		Addr:   netip.MustParseAddrPort("127.0.0.1:0"),
		Guests: func(user string) (sip.PhoneConfig, bool) { return sip.PhoneConfig{User: user}, true },
	})
	if err != nil {
		t.Fatal(err)
	}
	r := rig.StartReal(t, rig.Lobby+`
    pool: shared
    ports: [{name: red}]
  - {name: spare, number: 0355550101, server: "`+registrar.Addr().String()+`", password: `+rig.Password+`, pool: shared, ports: [{name: one}]}
cluster: {node: first, secret: a-secret-that-nodes-share, etcd: ["`+etcd+`"]}
`)
	defer r.CloseWithin(registrar.Close)
	r.Until("the line is registered", func() bool { return r.Adapter.Exchange().Status().Lines[1].Up })
	var again atomic.Bool
	r.Adapter.SetTrace(func(m sip.Trace) { again.CompareAndSwap(false, m.Sent && strings.HasPrefix(m.Text, "REGISTER")) })
	r.Attach("red", false).PickUp() // keeps the lines from being handed over

	late, err := net.Listen("tcp", "127.0.0.1:0")
	r.Must(err)
	defer late.Close()
	second := startSecondNode(r, late.Addr().String())
	if lines := second.Exchange().Status().Lines; len(lines) != 2 || again.Load() {
		t.Fatalf("alone, the second node serves %+v; the first has registered again: %v", lines, again.Load())
	}
	go forward(late, etcd)
	r.Until("the second node has yielded", func() bool { return len(second.Exchange().Status().Lines) == 0 })
	r.Until("the first has registered again", again.Load)
}

func forward(listener net.Listener, to string) {
	pipe := func(to, from net.Conn) {
		_, _ = io.Copy(to, from)
		_ = to.Close()
	}
	for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
		if far, err := net.Dial("tcp", to); err == nil {
			go pipe(near, far)
			go pipe(far, near)
		}
	}
}
