package adapter_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/internal/testutil/rig"
)

// These tests run in real time, as etcd does.

func clusterSection(t *testing.T) string {
	return `
http: {listen: "127.0.0.1:0", token: a-token-that-both-nodes-have}
cluster: {node: first, secret: a-secret-that-nodes-share, etcd: ["` + testenv.StartEtcd(t, "http") + `"]}`
}

func joinSecondNode(r *rig.Rig) *adapter.Adapter {
	r.T.Helper()
	second := startSecondNode(r, r.Config.Cluster.Etcd[0])
	r.Until("the nodes have met", func() bool { return len(r.Adapter.Cluster().Members()) == 2 && second.Cluster().Status().Connected })
	return second
}

func reloadNode(r *rig.Rig, node *adapter.Adapter) {
	r.T.Helper()
	_, err := node.Reload()
	r.Must(err)
}

func askNode(r *rig.Rig, node *adapter.Adapter, route string, status int) {
	r.T.Helper()
	request := r.Request(route, "")
	request.URL.Host = node.HTTPAddr().String()
	r.Do(request, status, "")
}

func TestARenamedLineStaysWithItsNodeWhicheverReloadsFirst(t *testing.T) {
	t.Parallel()
	for _, order := range []string{"owner first", "owner last"} {
		t.Run(order, func(t *testing.T) {
			t.Parallel()
			r := rig.StartReal(t, "lines:"+guardedLobby+clusterSection(t))
			red := r.Attach("red", false)
			red.PickUp()
			red.Keys("119")
			call := r.AnswerNext("119")
			second := joinSecondNode(r)
			nodes := []*adapter.Adapter{r.Adapter, second}
			if order == "owner last" {
				nodes = []*adapter.Adapter{second, r.Adapter}
			}

			r.Edit("name: lobby", "name: foyer")
			for _, node := range nodes {
				reloadNode(r, node)
				r.Pass(1500 * time.Millisecond) // any node would have claimed an orphan by now
				if lines := second.Exchange().Status().Lines; len(lines) > 0 {
					t.Fatalf("the second node serves %+v", lines)
				}
				askNode(r, second, "GET lines/lobby/report", http.StatusOK)
			}
			askNode(r, second, "GET lines/foyer/report", http.StatusOK)
			r.Converse(call, red)

			call.HangUp()
			red.HangUp()
			r.Adapter.Cluster().Leave(r.Soon())
			r.Until("the line has moved", func() bool { return second.Reporter().Has("foyer") })
			if foyer := second.Exchange().Status().Lines[0]; foyer.WindowUntil == nil {
				t.Errorf("the line arrived as %+v", foyer)
			}
			askNode(r, r.Adapter, "GET lines/lobby/report", http.StatusOK)
		})
	}
}

func TestARenamedLineIsTakenOverFromANodeThatNeverReloaded(t *testing.T) {
	t.Parallel()
	r := rig.StartReal(t, "lines:"+guardedLobby+clusterSection(t))
	r.Attach("red", false).PickUp() // keeps the line from being handed over
	r.Rehearse("")
	second := joinSecondNode(r)
	r.Edit("name: lobby", "name: foyer")
	reloadNode(r, second)
	r.Stop()
	r.Until("the line has moved", func() bool { return second.Reporter().Has("foyer") })
	if foyer := second.Exchange().Status().Lines[0]; foyer.WindowUntil == nil {
		t.Errorf("the line arrived as %+v", foyer)
	}
}

func TestAClusterRefusesASwapOfNames(t *testing.T) {
	t.Parallel()
	r := rig.StartReal(t, lobbyAndAnnex+clusterSection(t))
	r.Edit("name: lobby", "name: annex", "name: annex", "name: lobby")
	if _, err := r.Adapter.Reload(); err == nil || !strings.Contains(err.Error(), "line lobby cannot be renamed annex") {
		t.Errorf("got %v, want the swap refused", err)
	}
	if got := r.Line().Status().Number; got != rig.LineNumber {
		t.Errorf("lobby has the number %s", got)
	}
}

func TestInAClusterALineThatTakesTheLoginOfALineLongGoneKeepsItsOwnReport(t *testing.T) {
	t.Parallel()
	rest := strings.Replace(borrowingAnnex, noBackup, "", 1) + clusterSection(t)
	r := rig.StartReal(t, "lines:"+guardedLobby+rest)
	r.Press()
	hearOut(r, "119")
	closeWindowOf(r, "lobby")
	reloadAs(r, "lines:"+rest)
	pressOn(r, "annex")
	r.Next("110")
	r.Edit("0355550102", rig.LineNumber)
	r.Restart()
	r.Next("110")
}
