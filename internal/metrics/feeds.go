package metrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/ata/ata/internal/quake/feed"
)

// WatchFeeds adds a series for each earthquake feed. Call it once.
func (m *Metrics) WatchFeeds(states func() []feed.State) {
	up := prometheus.NewDesc("ata_quake_feed_up", "0 while an earthquake feed is dead, otherwise 1.", []string{"feed"}, nil)
	m.registry.MustRegister(prometheus.CollectorFunc(func(out chan<- prometheus.Metric) {
		for _, state := range states() {
			out <- prometheus.MustNewConstMetric(up, prometheus.GaugeValue, oneIf(!state.Dead), state.Name)
		}
	}))
}
