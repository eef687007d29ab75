package adapter

import (
	"log/slog"
	"net"

	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/netseam"
	"github.com/ata/ata/internal/quake/announce"
	"github.com/ata/ata/internal/store"
)

// Simulate is [Start] on a network and a store of the caller's, without HTTP.
// The caller closes the adapter even if there is an error.
func Simulate(cfg *config.Config, log *slog.Logger, network netseam.Network, state *store.Store) (*Adapter, error) {
	a := &Adapter{log: log, started: cfg, network: network, store: state}
	return a, a.startLines(cfg)
}

// Serve gives a simulated adapter its HTTP, on a listener that it then owns.
func (a *Adapter) Serve(listener net.Listener) {
	a.listener = listener
	a.serveHTTP()
}

// Apply is [Adapter.Reload] for settings that have been read already.
func (a *Adapter) Apply(cfg *config.Config) error {
	a.reloading.Lock()
	defer a.reloading.Unlock()
	_, err := a.apply(cfg)
	return err
}

// Announcer returns what takes earthquake warnings, for an adapter without HTTP.
func (a *Adapter) Announcer() *announce.Announcer { return a.quake }
