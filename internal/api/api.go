// Package api serves the adapter over HTTP: health checks, status, events, call
// records, the SIP trace, the report button, and the WebSockets that stand for
// analog ports.
package api

import (
	"context"
	"log/slog"
	"net/http"

	"golang.org/x/time/rate"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/metrics"
	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/internal/quake/announce"
	"github.com/ata/ata/internal/records"
	"github.com/ata/ata/internal/remote"
	"github.com/ata/ata/internal/report"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/internal/voicemail"
	"github.com/ata/ata/sip"
)

// Options is what the API serves, and to whom.
type Options struct {
	Exchange    *exchange.Exchange
	Metrics     http.Handler // if nil, the present state is served but nothing is counted
	Quake       *announce.Announcer
	Reporter    *report.Reporter
	Remote      *remote.Controller
	Pager       *paging.Pager
	Voicemail   *voicemail.Machine
	Records     *records.History
	SetTrace    func(func(sip.Trace)) // as [sip.Agent.SetTrace]
	Reload      func() (Reloaded, error)
	Credentials func() Credentials          // asked at each request, as a reload changes them
	Sync        func(context.Context) error // waits for stored state to reach the disk; may be nil
	Store       Store                       // remembers sign-outs; if nil, until the adapter stops
	Cluster     *Cluster                    // nil without one
	Logger      *slog.Logger
}

// Credentials are the secrets that open the API.
type Credentials struct {
	Token         string            // opens everything; if empty, it opens nothing
	SessionKey    string            // signs the console's sessions; the token if empty
	PortPasswords map[string]string // by port name; each opens that port only
}

type server struct {
	Options
	streams chan struct{} // holds one item per open event stream
	tracer  *tracer

	guesses   guesses
	guessLog  rate.Sometimes
	signedOut signedOut
	claims    portClaims
	elsewhere othersCount
}

// New returns the handler of every route. An event stream ends with its
// request's context, and a port's socket when the exchange closes it.
func New(o Options) http.Handler {
	if o.Metrics == nil {
		o.Metrics = metrics.New(o.Exchange.Status)
	}
	if o.Logger == nil {
		o.Logger = slog.New(slog.DiscardHandler)
	}
	if o.Store == nil {
		o.Store = store.Memory()
	}
	s := &server{Options: o, streams: make(chan struct{}, maxStreams), tracer: &tracer{set: o.SetTrace}}
	s.signedOut.store, s.guessLog.Interval = o.Store, logPause
	return s.router()
}
