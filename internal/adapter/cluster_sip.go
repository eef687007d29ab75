package adapter

import (
	"net/netip"
	"slices"

	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/sip"
)

// relaySIP has the agent pass the requests of other nodes' lines to their owners.
func (a *Adapter) relaySIP(file *config.Config) error {
	self, err := a.locateNode()
	if err != nil {
		return err
	}
	lines := make([]sip.ClusterLine, len(file.Lines))
	for i, line := range file.Lines {
		lines[i] = sip.ClusterLine{Name: line.Name, Number: string(line.Number), Username: line.Username}
		for _, port := range line.Ports {
			if port.Type == config.PortSIP {
				lines[i].Phones = append(lines[i].Phones, port.Name)
			}
		}
	}
	return a.agent.Join(sip.Cluster{
		Secret: string(a.started.Cluster.Secret), Self: self.SIP, Lines: lines,
		Owner: func(line string) (netip.AddrPort, bool) {
			owner, local, known := a.cluster.Owner(line)
			if _, here := a.exchange.Line(line); local || here { // a renamed line stays while it has a call
				return self.SIP, true
			}
			return owner.SIP, known
		},
		Alive: func(node netip.AddrPort) bool {
			return slices.ContainsFunc(a.cluster.Members(), func(m cluster.Member) bool { return m.SIP == node })
		},
	})
}

// contested reports whether another node may be serving a line too.
func (a *Adapter) contested(line string) bool { return a.cluster != nil && a.cluster.Contested(line) }
