package metrics

import (
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/policy"
)

var (
	lineUp         = lineDesc("ata_line_up", "1 if the line can place a call.")
	windowOpen     = lineDesc("ata_callback_window_open", "1 while the line's callback window is open.")
	callsActive    = lineDesc("ata_calls_active", "Calls in progress, ringing ones included.")
	alarms         = lineDesc("ata_alarms_total", "Events that needed a person's attention.")
	reportFailures = lineDesc("ata_report_failures_total", "Reports that nobody answered, rehearsals included.")
	portAttached   = portDesc("ata_port_attached", "1 if a phone is plugged in or registered.")
	portOffHook    = portDesc("ata_port_off_hook", "1 while the phone is off hook.")
	portOffHookFor = portDesc("ata_port_off_hook_seconds", "How long the phone has been off hook; 0 on hook.")
)

func lineDesc(name, help string) *prometheus.Desc {
	return prometheus.NewDesc(name, help, []string{"line"}, nil)
}

func portDesc(name, help string) *prometheus.Desc {
	return prometheus.NewDesc(name, help, []string{"line", "port", "role"}, nil)
}

// lineCollector makes the series of lines and ports afresh at each scrape, so
// that they come and go with the configuration and cost nothing in between.
type lineCollector struct {
	status func() exchange.Status

	mu       sync.Mutex // held for one look-up at a time: calls wait for it
	troubles map[string]troubles
	liftedAt map[string]time.Time // by port
}

type troubles struct{ alarms, failedReports float64 }

func newLineCollector(status func() exchange.Status) *lineCollector {
	return &lineCollector{status: status, troubles: map[string]troubles{}, liftedAt: map[string]time.Time{}}
}

func (c *lineCollector) observe(e exchange.Event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	count := c.troubles[e.Line]
	switch {
	case e.Kind == exchange.PortLifted:
		c.liftedAt[e.Port] = e.Time
	case e.Kind == exchange.PortHungUp:
		delete(c.liftedAt, e.Port)
	case e.Kind == exchange.Alarm:
		count.alarms++
		c.troubles[e.Line] = count
	case e.Kind == exchange.ReportProgress && e.Detail == string(policy.ReportFailed):
		count.failedReports++
		c.troubles[e.Line] = count
	}
}

// Describe implements [prometheus.Collector].
func (*lineCollector) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{
		lineUp, windowOpen, callsActive, alarms, reportFailures, portAttached, portOffHook, portOffHookFor,
	} {
		out <- desc
	}
}

// Collect implements [prometheus.Collector].
func (c *lineCollector) Collect(out chan<- prometheus.Metric) {
	const gauge, counter = prometheus.GaugeValue, prometheus.CounterValue
	now := time.Now()
	for _, line := range c.status().Lines {
		count := c.troublesOf(line.Name)
		out <- prometheus.MustNewConstMetric(lineUp, gauge, oneIf(line.Up), line.Name)
		out <- prometheus.MustNewConstMetric(windowOpen, gauge, oneIf(line.WindowUntil != nil), line.Name)
		out <- prometheus.MustNewConstMetric(callsActive, gauge, float64(len(line.Calls)), line.Name)
		out <- prometheus.MustNewConstMetric(alarms, counter, count.alarms, line.Name)
		out <- prometheus.MustNewConstMetric(reportFailures, counter, count.failedReports, line.Name)
		for _, port := range line.Ports {
			labels := []string{line.Name, port.Name, port.Role}
			out <- prometheus.MustNewConstMetric(portAttached, gauge, oneIf(port.Attached), labels...)
			out <- prometheus.MustNewConstMetric(portOffHook, gauge, oneIf(port.OffHook), labels...)
			out <- prometheus.MustNewConstMetric(portOffHookFor, gauge, c.offHookFor(port, now).Seconds(), labels...)
		}
	}
}

func (c *lineCollector) troublesOf(line string) troubles {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.troubles[line]
}

// offHookFor trusts the port's status, taken after now, over events: a loop
// that closes to answer the caller-ID ring is not announced as a lift.
func (c *lineCollector) offHookFor(port exchange.PortStatus, now time.Time) time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	since, known := c.liftedAt[port.Name]
	switch {
	case port.OffHook && known:
		return max(now.Sub(since), 0)
	case port.OffHook:
		c.liftedAt[port.Name] = now
	case known && since.Before(now):
		delete(c.liftedAt, port.Name)
	}
	return 0
}
