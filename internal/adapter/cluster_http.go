package adapter

import (
	"crypto/tls"

	"github.com/ata/ata/internal/api"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/peer"
)

// meetPeers makes the way to the other nodes' HTTP.
func (a *Adapter) meetPeers(cfg *config.Config) {
	if a.cluster == nil {
		return
	}
	trust := peer.Trust{Own: func() *tls.Certificate { return a.secrets.Load().webCertificate }}
	if cfg.Cluster.TLS != nil {
		trust.Roots = cfg.Cluster.TLS.Roots
	}
	a.peers = api.NewCluster(peer.New(a.cluster, string(cfg.Cluster.Secret), trust))
	a.configurePeers(cfg)
	a.pager.Span(a.peers.Client, a.peers.LineOf)
}

// configurePeers takes the whole file, and not only this node's lines.
func (a *Adapter) configurePeers(cfg *config.Config) {
	if a.peers == nil {
		return
	}
	lines, names := make([]exchange.LineStatus, len(cfg.Lines)), make(map[login]string, len(cfg.Lines))
	for i, line := range cfg.Lines {
		names[loginOf(&cfg.Lines[i])] = line.Name
		lines[i] = exchange.LineStatus{
			Name: line.Name, Number: string(line.Number), Region: cfg.Region.Signals().Name(),
			Ports: []exchange.PortStatus{}, Calls: []exchange.CallStatus{},
		}
		for _, port := range line.Ports {
			status := exchange.PortStatus{Name: port.Name, Type: string(port.Type), Role: string(port.Role)}
			if port.Type == config.PortAnalog {
				status.CallerID, status.Standard = port.CallerID, portConfig(port, cfg.Region).Standard
			}
			lines[i].Ports = append(lines[i].Ports, status)
		}
	}
	a.peers.Configure(lines, func(former string) string { return names[a.lineStore.loginNamed(former)] })
}
