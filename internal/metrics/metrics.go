// Package metrics describes the adapter to Prometheus. Labels hold the names of
// lines and ports and words from fixed lists, never a telephone number.
//
// Every series exists before its first event, because increase() cannot see a
// counter that is born at 1.
package metrics

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/version"
	"github.com/ata/ata/policy"
)

// maxScrapes is how many requests are served at once; the next gets 503.
const maxScrapes = 4

// Metrics counts what an exchange does, and serves the figures over HTTP.
// Its methods are safe for concurrent use, and none waits for a scrape.
type Metrics struct {
	http.Handler
	registry               *prometheus.Registry
	lines                  *lineCollector
	calls, reports         *prometheus.CounterVec
	answerTime             prometheus.Histogram
	rtpReceived, rtpLost   prometheus.Counter
	configurationIsCurrent prometheus.Gauge
}

// New returns metrics that call status at each scrape.
func New(status func() exchange.Status) *Metrics {
	registry := prometheus.NewRegistry()
	add, build := promauto.With(registry), version.Get()
	m := &Metrics{
		Handler:  promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: maxScrapes}),
		registry: registry,
		lines:    newLineCollector(status),
		calls: add.NewCounterVec(prometheus.CounterOpts{
			Name: "ata_calls_total", Help: "Calls that have ended.",
		}, []string{"kind", "outcome"}),
		reports: add.NewCounterVec(prometheus.CounterOpts{
			Name: "ata_reports_total", Help: "Reports that have ended, rehearsals included.",
		}, []string{"outcome"}),
		answerTime: add.NewHistogram(prometheus.HistogramOpts{
			Name: "ata_callback_answer_seconds", Help: "Time from a callback's arrival to its answer.",
			Buckets: []float64{0.01, 0.05, 0.2, 1, 2, 4, 8, 15, 30, 60},
		}),
		rtpReceived: add.NewCounter(prometheus.CounterOpts{
			Name: "ata_rtp_packets_received_total", Help: "Audio packets from the network, in calls that have ended.",
		}),
		rtpLost: add.NewCounter(prometheus.CounterOpts{
			Name: "ata_rtp_packets_lost_total", Help: "Audio packets that did not come in time, in calls that have ended.",
		}),
		configurationIsCurrent: add.NewGauge(prometheus.GaugeOpts{
			Name: "ata_config_last_reload_successful", Help: "0 if the latest reload was refused, otherwise 1.",
		}),
	}
	add.NewGauge(prometheus.GaugeOpts{
		Name: "ata_build_info", Help: "Always 1; the labels describe the build.",
		ConstLabels: prometheus.Labels{"version": build.Version, "revision": build.Commit, "goversion": build.Go},
	}).Set(1)
	registry.MustRegister(m.lines, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	m.startAtZero()
	m.Reloaded(true)
	return m
}

func (m *Metrics) startAtZero() {
	for _, kind := range []policy.Kind{
		policy.OrdinaryCall, policy.EmergencyCall, policy.ReportCall, policy.Callback,
		policy.MarkedCallback, policy.MarkedCall, policy.ExtensionCall, policy.ServiceCall,
	} {
		m.calls.WithLabelValues(string(kind), "answered")
		m.calls.WithLabelValues(string(kind), "unanswered")
	}
	for _, stage := range []policy.ReportStage{
		policy.ReportDelivered, policy.ReportCalledBack, policy.ReportCancelled, policy.ReportFailed,
	} {
		m.reports.WithLabelValues(string(stage))
	}
}

// Observe takes each of the exchange's events.
func (m *Metrics) Observe(e exchange.Event) {
	if e.Kind == exchange.ReportProgress && policy.ReportStage(e.Detail).Final() {
		m.reports.WithLabelValues(e.Detail).Inc()
	}
	m.lines.observe(e)
}

// Record takes each call as it ends. The record's own outcome is no label: it
// may be the far end's free text.
func (m *Metrics) Record(r exchange.Record) {
	outcome := "answered"
	if r.Answered == nil {
		outcome = "unanswered"
	} else if r.Kind == policy.Callback || r.Kind == policy.MarkedCallback {
		m.answerTime.Observe(r.Answered.Sub(r.Started).Seconds())
	}
	m.calls.WithLabelValues(string(r.Kind), outcome).Inc()
	m.rtpReceived.Add(float64(r.Received))
	m.rtpLost.Add(float64(r.Lost))
}

// Reloaded notes whether a reload of the configuration was accepted.
func (m *Metrics) Reloaded(ok bool) { m.configurationIsCurrent.Set(oneIf(ok)) }

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
