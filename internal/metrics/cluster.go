package metrics

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/ata/ata/internal/cluster"
)

// WatchCluster adds the series of a node, which it asks at each scrape.
func (m *Metrics) WatchCluster(status func() cluster.Status, writes func() uint64) {
	add := promauto.With(m.registry)
	gauge := func(name, help string, read func(cluster.Status) float64) {
		add.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return read(status()) })
	}
	gauge("ata_cluster_connected", "0 while this node is without etcd, otherwise 1.",
		func(s cluster.Status) float64 { return oneIf(s.Connected) })
	gauge("ata_cluster_nodes", "Nodes that are up.", func(s cluster.Status) (up float64) {
		for _, node := range s.Nodes {
			up += oneIf(node.Up)
		}
		return up
	})
	gauge("ata_cluster_unowned_lines", "Lines that no node is known to serve.",
		func(s cluster.Status) float64 { return float64(s.Unowned) })
	gauge("ata_cluster_unsaved_changes", "Changes of state that etcd does not have yet.",
		func(s cluster.Status) float64 { return float64(s.Unsaved) })
	add.NewCounterFunc(prometheus.CounterOpts{Name: "ata_cluster_writes_total", Help: "Changes of state written to etcd."},
		func() float64 { return float64(writes()) })
}
