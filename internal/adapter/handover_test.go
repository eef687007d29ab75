package adapter_test

import (
	"log/slog"
	"path/filepath"
	"testing"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/testenv"
)

func TestAUnitMovesAfterItsReportWithItsWindowAndSettings(t *testing.T) {
	r := start(t, `
    ports: [{name: red, role: dedicated}]
    emergency: {report: {to: 119, message: message.wav, backup_line: spare}}
  - {name: spare, number: 0355550101, server: 127.0.0.1, register: false, pool: shared, ports: [{name: one}]}
  - {name: annex, number: 0355550102, server: 127.0.0.1, register: false, pool: shared, ports: [{name: two}]}
cluster: {node: first, secret: a-secret-that-nodes-share, etcd: ["`+testenv.StartEtcd(t, "http")+`"]}
`)
	r.adapter.Reporter().SetAutomatic("lobby", false, "test")
	r.must(r.adapter.Reporter().Press("lobby"))
	call := r.next("119")

	file, node := *r.config, *r.config.Cluster
	file.StateDir, file.Cluster, node.Node = filepath.Join(r.dir, "second"), &node, "second"
	second, err := adapter.Start(&file, slog.New(slog.NewTextHandler(t.Output(), nil)))
	r.must(err)
	t.Cleanup(func() { r.closeWithin(second.Close) })
	r.until("the nodes have met", func() bool { return len(r.adapter.Cluster().Members()) == 2 && second.Cluster().Status().Connected })
	r.adapter.Cluster().Leave(r.soon())
	if lines := r.adapter.Exchange().Status().Lines; len(lines) != 3 {
		t.Fatalf("during a report, the first node is left with %+v", lines)
	}

	call.Answer()
	r.awaitEnd(call)
	r.until("the lines have moved", func() bool { return second.Cluster().Status().Nodes[1].Lines == 3 })
	if lobby := second.Exchange().Status().Lines[0]; lobby.WindowUntil == nil || second.Reporter().Automatic("lobby") || len(lobby.Calls) > 0 {
		t.Errorf("the line arrived as %+v, with automatic reporting %v", lobby, second.Reporter().Automatic("lobby"))
	}
	if lines := r.adapter.Exchange().Status().Lines; len(lines) > 0 {
		t.Errorf("the first node still has %+v", lines)
	}
}
