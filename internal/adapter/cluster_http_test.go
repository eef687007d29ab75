package adapter_test

import (
	"net/http"
	"testing"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/phoneport"
)

// startPair returns a rig that asks only the first node, with a phone on each
// node's line.
func startPair(t *testing.T) (r *rig, near, far *phone) {
	r = start(t, `
    ports: [{name: lobby-1}]
  - {name: annex, number: 0355550101, server: 127.0.0.1, register: false, ports: [{name: annex-1}]}
paging: {groups: {both: [lobby-1, annex-1]}}
quake: {area: 東京都２３区}
cluster: {node: first, secret: a-secret-that-nodes-share, etcd: ["`+testenv.StartEtcd(t, "http")+`"]}
`)
	second := r.startSecondNode(r.config.Cluster.Etcd[0])
	second.Exchange().Subscribe(r.log.add)
	var here, there []exchange.LineStatus
	r.until("each node has a line", func() bool {
		here, there = r.adapter.Exchange().Status().Lines, second.Exchange().Status().Lines
		return len(here) == 1 && len(there) == 1 && here[0].Name != there[0].Name
	})
	near, far = r.attach(here[0].Ports[0].Name, false), r.attach(there[0].Ports[0].Name, false)

	line := there[0].Name
	r.askPaging("GET status?line="+line, "", http.StatusOK, `"node":"second"`)
	r.askPaging("POST lines/"+line+"/report", `{"drill":true}`, http.StatusBadRequest, "drill")
	r.askPaging("GET lines/"+line+"/report", "", http.StatusOK, "destinations")
	r.askPaging("GET calls?line="+line, "", http.StatusOK, `"calls":[]`)
	r.askPaging("GET lines/attic/report", "", http.StatusNotFound, "attic")
	r.askOfQuakes("GET", "/node/v1/lines", "", http.StatusUnauthorized, "cluster.secret")
	return r, near, far
}

func (p *phone) takeRing() {
	p.rig.t.Helper()
	p.await(phoneport.BellOn)
	p.Lift()
}

func TestALivePageCrossesNodesBothWays(t *testing.T) {
	r, near, far := startPair(t)
	r.page(`{"to":["both"],"from":"` + far.port + `","talk_back":true}`)
	far.takeRing()
	near.takeRing()
	r.await("page.listening", near.port)
	r.wantLamps(near.port + ":listening")
	r.converse(near, far)
	r.askPaging("DELETE pages/1@second", "", http.StatusOK, "stopped")
	r.until("the station is let go", func() bool { return r.adapter.Exchange().Status().Lines[0].Ports[0].Call == 0 })
}

func TestARecordingAndAWarningReachEveryNode(t *testing.T) {
	r, near, far := startPair(t)
	r.page(`{"to":["both"],"message":"message.wav"}`)
	near.takeRing()
	far.takeRing()
	r.hears(near.ear, messageHz)
	r.hears(far.ear, messageHz)
	r.await(paging.Ended, "")
	r.wantLamps("annex-1:done lobby-1:done")

	near.ear.Reset()
	far.ear.Reset()
	r.warnOfQuake("a", 45)
	r.hears(near.ear, alertHz)
	r.hears(far.ear, alertHz)
}
