package adapter_test

import (
	"net/http"
	"testing"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
)

// startPair returns a rig that asks only the first node, with a phone on each
// node's line.
func startPair(t *testing.T) (r *rig.Rig, near, far *rig.Phone) {
	t.Parallel()
	r = rig.StartReal(t, rig.Lobby+`
    ports: [{name: lobby-1}]
  - {name: annex, number: 0355550101, server: 127.0.0.1, register: false, ports: [{name: annex-1}]}
paging: {groups: {both: [lobby-1, annex-1]}}
quake: {area: 東京都２３区}
cluster: {node: first, secret: a-secret-that-nodes-share, etcd: ["`+testenv.StartEtcd(t, "http")+`"]}
`)
	second := startSecondNode(r, r.Config.Cluster.Etcd[0])
	second.Exchange().Subscribe(r.Events.Add)
	var here, there []exchange.LineStatus
	r.Until("each node has a line", func() bool {
		here, there = r.Adapter.Exchange().Status().Lines, second.Exchange().Status().Lines
		return len(here) == 1 && len(there) == 1 && here[0].Name != there[0].Name
	})
	near, far = r.Attach(here[0].Ports[0].Name, false), r.Attach(there[0].Ports[0].Name, false)

	line := there[0].Name
	r.Ask("GET status?line="+line, "", http.StatusOK, `"node":"second"`)
	r.Ask("POST lines/"+line+"/report", `{"drill":true}`, http.StatusBadRequest, "drill")
	r.Ask("GET lines/"+line+"/report", "", http.StatusOK, "destinations")
	r.Ask("GET calls?line="+line, "", http.StatusOK, `"calls":[]`)
	r.Ask("GET lines/attic/report", "", http.StatusNotFound, "attic")
	r.Ask("GET /node/v1/lines", "", http.StatusUnauthorized, "cluster.secret")
	return r, near, far
}

func takeRing(r *rig.Rig, p *rig.Phone) {
	r.T.Helper()
	p.Await(phoneport.BellOn)
	p.Lift()
}

func TestALivePageCrossesNodesBothWays(t *testing.T) {
	r, near, far := startPair(t)
	page(r, `{"to":["both"],"from":"`+far.Port+`","talk_back":true}`)
	takeRing(r, far)
	takeRing(r, near)
	r.Await("page.listening", near.Port)
	wantLamps(r, near.Port+":listening")
	r.Converse(near, far)
	r.Ask("DELETE pages/1@second", "", http.StatusOK, "stopped")
	r.Until("the station is let go", func() bool { return r.Adapter.Exchange().Status().Lines[0].Ports[0].Call == 0 })
}

func TestARecordingAndAWarningReachEveryNode(t *testing.T) {
	r, near, far := startPair(t)
	page(r, `{"to":["both"],"message":"message.wav"}`)
	takeRing(r, near)
	takeRing(r, far)
	r.Hears(near.Heard(), rig.MessageHz)
	r.Hears(far.Heard(), rig.MessageHz)
	r.Await(paging.Ended, "")
	wantLamps(r, "annex-1:done lobby-1:done")

	near.Heard().Reset()
	far.Heard().Reset()
	warnOfQuake(r, "a", 45)
	r.Hears(near.Heard(), alertHz)
	r.Hears(far.Heard(), alertHz)
}
