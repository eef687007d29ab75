package api

import (
	"crypto/tls"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/peer"
	"github.com/ata/ata/internal/report"
	"github.com/ata/ata/internal/store"
)

// elsewhere is a directory in which one other node has every line.
type elsewhere struct {
	owner atomic.Pointer[cluster.Member]
}

func (e *elsewhere) Self() cluster.Member      { return cluster.Member{Name: "entry"} }
func (e *elsewhere) Members() []cluster.Member { return []cluster.Member{e.Self(), *e.owner.Load()} }
func (e *elsewhere) Status() cluster.Status    { return cluster.Status{Nodes: []cluster.NodeStatus{}} }
func (e *elsewhere) Owner(string) (cluster.Member, bool, bool) {
	return *e.owner.Load(), false, true
}

// entryNode returns a rig whose line lobby is to be found through the directory.
func entryNode(t *testing.T, d *elsewhere, trust peer.Trust) (*rig, *Cluster) {
	r, nodes, reporter := newRig(t, false), NewCluster(peer.New(d, "shared", trust)), report.New(store.Memory())
	nodes.Configure([]exchange.LineStatus{{Name: "lobby", Ports: []exchange.PortStatus{{Name: "red"}}}}, nil)
	server := httptest.NewServer(New(Options{
		Exchange: r.exchange, Reporter: reporter, Cluster: nodes, Credentials: func() Credentials { return Credentials{Token: token} },
	}))
	t.Cleanup(func() {
		server.Close()
		nodes.Close()
		reporter.Close()
	})
	r.url = server.URL
	return r, nodes
}

func TestTheReportButtonOutwaitsASilentOwner(t *testing.T) {
	t.Parallel()
	var d elsewhere
	heir := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if body, _ := io.ReadAll(r.Body); string(body) != "{}" || bearer(r) == token || r.Header.Get(peer.Header) != "entry" {
			t.Errorf("the new owner got %q with %v", body, r.Header)
		}
		acknowledge(w, nil)
	}))
	defer heir.Close()
	silent := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.ReadAll(r.Body)
		d.owner.Store(&cluster.Member{Name: "heir", HTTP: heir.URL})
		<-r.Context().Done()
	}))
	defer silent.Close()
	d.owner.Store(&cluster.Member{Name: "silent", HTTP: silent.URL})
	r, nodes := entryNode(t, &d, peer.Trust{Own: func() *tls.Certificate { return &heir.TLS.Certificates[0] }})
	r.expect("POST /api/v1/lines/lobby/report", token, "{}", http.StatusAccepted, "accepted")

	stranger := peer.New(&d, "shared", peer.Trust{})
	if _, err := peer.Ask[outcome](r.ctx, stranger, *d.owner.Load(), peer.Request{URI: "/"}); err == nil {
		t.Error("an unknown certificate was trusted")
	}
	// A node's request is never passed on, and needs the shared secret.
	for client, want := range map[*peer.Client]error{nodes.Client: peer.ErrMoved, peer.New(&d, "other", peer.Trust{}): peer.ErrRefused} {
		_, err := peer.Ask[button](r.ctx, client, cluster.Member{HTTP: r.url}, peer.Request{URI: "/api/v1/lines/lobby/report"})
		if client.Close(); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestAForwardedSocketClosesWhenItsLineMoves(t *testing.T) {
	t.Parallel()
	owner := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if conn, err := websocket.Accept(w, r, nil); err == nil {
			_, _, _ = conn.Read(r.Context())
		}
	}))
	defer owner.Close()
	var d elsewhere
	d.owner.Store(&cluster.Member{Name: "former", HTTP: owner.URL})
	r, _ := entryNode(t, &d, peer.Trust{})
	r.expect("GET /api/v1/ports/red/line", token, "", http.StatusUpgradeRequired, "")
	conn := r.plugIn(token)
	d.owner.Store(&cluster.Member{Name: "heir", HTTP: owner.URL})
	r.expectClose(conn, websocket.StatusGoingAway)
}
