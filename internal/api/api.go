// Package api serves the adapter over HTTP: health checks, status, events, call
// records, the SIP trace, the report button, and the WebSockets that stand for
// analog ports.
package api

import (
	"crypto/sha256"
	"crypto/subtle"
	"log/slog"
	"net/http"
	"strings"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/metrics"
	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/internal/quake/announce"
	"github.com/ata/ata/internal/records"
	"github.com/ata/ata/internal/remote"
	"github.com/ata/ata/internal/report"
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
	Credentials func() Credentials // asked at each request, as a reload changes them
	Logger      *slog.Logger
}

// Credentials are the secrets that open the API.
type Credentials struct {
	Token         string            // opens everything; if empty, it opens nothing
	PortPasswords map[string]string // by port name; each opens that port only
}

type server struct {
	Options
	streams chan struct{} // holds one item per open event stream
	tracer  *tracer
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
	s := &server{Options: o, streams: make(chan struct{}, maxStreams), tracer: &tracer{set: o.SetTrace}}
	return s.router()
}

func (s *server) withToken(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !bears(r, s.Credentials().Token) {
			refuse(w, "the API token")
			return
		}
		next.ServeHTTP(w, r)
	})
}

// bears reports whether the request carries secret. It compares digests, so
// that the time taken gives away neither the secret nor its length.
func bears(r *http.Request, secret string) bool {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	got, want := sha256.Sum256([]byte(strings.TrimSpace(token))), sha256.Sum256([]byte(secret))
	return subtle.ConstantTimeCompare(got[:], want[:]) == 1 && secret != "" && strings.EqualFold(scheme, "Bearer")
}

func refuse(w http.ResponseWriter, needed string) {
	w.Header().Set("WWW-Authenticate", "Bearer")
	writeError(w, http.StatusUnauthorized, `wrong or missing token: send "Authorization: Bearer" with `+needed)
}
