// Package adapter assembles a running adapter from its configuration.
package adapter

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ata/ata/internal/api"
	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/console"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/metrics"
	"github.com/ata/ata/internal/netseam"
	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/internal/quake/announce"
	"github.com/ata/ata/internal/records"
	"github.com/ata/ata/internal/remote"
	"github.com/ata/ata/internal/report"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/internal/voicemail"
	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// Adapter is a running adapter.
type Adapter struct {
	log          *slog.Logger
	started      *config.Config // what the sockets and the store were opened with
	secrets      atomic.Pointer[secrets]
	locator      atomic.Pointer[locator]
	reloading    sync.Mutex
	keptToken    string          // the generated one; reloading guards it
	shutdownWait atomic.Int64    // a time.Duration
	network      netseam.Network // nil except in a simulation
	store        *store.Store
	lineStore    *lineStore
	life         lifecycle
	records      *records.History
	metrics      *metrics.Metrics
	clock        *media.Clock
	agent        *sip.Agent
	exchange     *exchange.Exchange
	reporter     *report.Reporter
	quake        *announce.Announcer
	sensors      sensors
	remote       *remote.Controller
	pager        *paging.Pager
	voicemail    *voicemail.Machine
	cluster      *cluster.Node // nil without a cluster
	peers        *api.Cluster  // nil without a cluster
	share        share
	listener     net.Listener
	http         *http.Server
	// endRequests cancels the event streams and port sockets.
	endRequests context.CancelFunc
}

// Start opens the sockets and puts every line into service. If any of that
// fails, nothing is left running.
func Start(cfg *config.Config, log *slog.Logger) (*Adapter, error) {
	a := &Adapter{log: log, started: cfg}
	if err := a.start(cfg); err != nil {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		return nil, errors.Join(err, a.Close(ctx))
	}
	return a, nil
}

func (a *Adapter) start(cfg *config.Config) (err error) {
	if a.listener, err = net.Listen("tcp", cfg.HTTP.Listen.String()); err != nil {
		return fmt.Errorf("http.listen: %w", err)
	}
	if err := a.startLines(cfg); err != nil {
		return err
	}
	a.serveHTTP()
	return nil
}

func (a *Adapter) startLines(cfg *config.Config) (err error) {
	ready := make(chan struct{})
	defer close(ready)
	a.agent, err = sip.Listen(a.agentOptions(cfg.SIP, ready))
	if err != nil {
		return fmt.Errorf("sip.listen: %w", err)
	}
	if a.store == nil {
		a.openStore(cfg.StateDir)
	}
	a.lineStore = &lineStore{store: a.store}
	a.records = records.Open(a.store)
	a.clock = media.NewClock()
	rtp := media.NewPorts(a.clock, cfg.SIP.Listen.Addr(), cfg.RTP.Ports.First, cfg.RTP.Ports.Last)
	rtp.Network = a.network
	a.exchange = exchange.New(exchange.Options{
		Agent: a.agent, Clock: a.clock, Store: a.lineStore, Log: a.log, OnRecord: a.record,
		RTP: rtp, Contested: a.contested, OnContact: func(line string, c policy.Contacted) { a.reporter.Contacted(line, c) },
	})
	a.agent.SetCapture(a.exchange.Scope().Capture)
	a.metrics = metrics.New(a.exchange.Status)
	a.exchange.Subscribe(a.metrics.Observe)
	a.reporter = report.New(a.lineStore)
	a.pager = paging.New(a.exchange, a.clock, a.store)
	a.startQuake()
	a.startSensors()
	a.remote = remote.New(remote.Options{Store: a.lineStore, Reporting: a.reporter, Log: a.log})
	a.startVoicemail()
	a.prepareCluster(cfg.Cluster)
	a.reloading.Lock() // against the sweep, which applying may start
	_, err = a.apply(cfg)
	a.reloading.Unlock()
	if err == nil && a.cluster != nil {
		a.cluster.Start()
	}
	return err
}

func (a *Adapter) record(r exchange.Record) {
	a.records.Add(r)
	a.metrics.Record(r)
}

// openStore falls back on memory: a bad disk must not cost an emergency call.
func (a *Adapter) openStore(dir string) {
	var err error
	if a.store, err = store.Open(dir, a.log); err != nil {
		a.log.Error("running without stored state: a restart will forget the callback window", "error", err)
		a.store = store.Memory()
	}
}

func (a *Adapter) serveHTTP() {
	requests, cancel := context.WithCancel(context.Background())
	a.endRequests = cancel
	a.meetPeers(a.started)
	a.http = api.NewServer(requests, a.log, console.Before(api.New(api.Options{
		Exchange: a.exchange, Records: a.records, SetTrace: a.agent.SetTrace, Metrics: a.metrics,
		Reload: a.Reload, Reporter: a.reporter, Remote: a.remote, Logger: a.log,
		Sync:        a.store.Sync,
		Pager:       a.pager,
		Voicemail:   a.voicemail,
		Quake:       a.quake,
		Cluster:     a.peers,
		Store:       a.store,
		Credentials: func() api.Credentials { return a.secrets.Load().Credentials },
	})))
	go func() {
		if err := a.http.Serve(a.secured(a.listener)); !errors.Is(err, http.ErrServerClosed) {
			a.log.Error("HTTP has stopped", "error", err)
		}
	}()
}

// secured adds TLS if http.tls asks for it. A reload replaces the certificate.
func (a *Adapter) secured(listener net.Listener) net.Listener {
	if a.started.HTTP.TLS == nil {
		return listener
	}
	return tls.NewListener(listener, &tls.Config{GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
		return a.secrets.Load().webCertificate, nil
	}})
}

// HTTPAddr returns where the API and the analog ports listen.
func (a *Adapter) HTTPAddr() netip.AddrPort { return a.listener.Addr().(*net.TCPAddr).AddrPort() }

// SIPAddr returns where SIP listens.
func (a *Adapter) SIPAddr() netip.AddrPort { return a.agent.Addr() }

// Token returns the API's bearer token.
func (a *Adapter) Token() string { return a.secrets.Load().Token }

// Exchange returns the lines.
func (a *Adapter) Exchange() *exchange.Exchange { return a.exchange }

// Close clears the calls, unregisters and writes the stored state. It waits
// for the servers' replies until ctx ends.
func (a *Adapter) Close(ctx context.Context) error {
	var errs []error
	a.freezeLines()
	a.sensors.close()
	if a.exchange != nil {
		a.quake.Close()
		a.reporter.Close() // first, so that the calls cleared next do not count as delivered
		a.pager.Close()
		a.exchange.Close()
		a.voicemail.Close()
	}
	if a.cluster != nil {
		a.cluster.Close()
	}
	if a.store != nil {
		errs = append(errs, a.store.Close())
	}
	if a.http != nil {
		a.endRequests()
		errs = append(errs, a.http.Close())
		if a.peers != nil {
			a.peers.Close()
		}
	}
	if a.listener != nil {
		_ = a.listener.Close() // the server has closed it already, unless it had yet to begin
	}
	if a.agent != nil {
		if err := a.agent.Close(ctx); err != nil {
			a.log.Warn("stopped before every server had replied", "error", err)
		}
	}
	if a.clock != nil {
		a.clock.Close()
	}
	return errors.Join(errs...)
}
