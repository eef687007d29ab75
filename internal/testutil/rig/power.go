package rig

import (
	"io"
	"log/slog"
	"testing"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/testutil/virtual"
)

// Launch writes the file, as [Rig.Configure] does, and starts the adapter for the first time.
func (r *Rig) Launch(file string) {
	r.T.Helper()
	r.Configure(file)
	r.T.Cleanup(r.Stop)
	r.Boot()
	r.sipAddr = r.Adapter.SIPAddr()
	for _, centre := range r.centres {
		r.Must(centre.Connect(r.sipAddr))
	}
}

// Boot starts an adapter that has stopped or crashed, from ata.yaml and what it had stored.
func (r *Rig) Boot() {
	r.T.Helper()
	cfg, err := config.Load(r.file())
	r.Must(err)
	r.Config = cfg
	if r.Network != nil {
		r.bootVirtual()
	} else {
		r.bootReal()
	}
	r.Adapter.Exchange().Subscribe(r.Events.Add)
}

func (r *Rig) bootVirtual() {
	r.T.Helper()
	r.host = r.Network.NewHost()
	log := r.logger()
	started, err := adapter.Simulate(r.Config, log, r.host, r.disk.Open(log))
	r.Adapter, r.running = started, true
	r.Must(err)
	listener, err := r.host.ListenStream(r.Config.HTTP.Listen)
	r.Must(err)
	started.Serve(listener)
}

func (r *Rig) bootReal() {
	r.T.Helper()
	if r.sipAddr.IsValid() {
		r.Config.SIP.Listen = r.sipAddr
	}
	started, err := adapter.Start(r.Config, r.logger())
	r.Must(err)
	r.Adapter, r.running = started, true
}

// Stop shuts the adapter down cleanly, if it is running.
func (r *Rig) Stop() {
	if r.running {
		r.running = false
		r.CloseWithin(r.Adapter.Close)
	}
}

// Restart is [Rig.Stop] and then [Rig.Boot].
func (r *Rig) Restart() {
	r.T.Helper()
	r.Stop()
	r.Boot()
}

// Crash cuts the adapter's power: nothing more reaches the network, the phones or
// the disk. It needs the virtual network.
func (r *Rig) Crash() {
	r.running = false
	r.host.Cut()
	r.disk.Cut()
	r.Events.ignoring(func() {
		_ = r.Adapter.Close(virtual.Expired()) // only to free its goroutines
	})
}

// OpenSockets counts the adapter's UDP sockets on the virtual network, SIP's included.
func (r *Rig) OpenSockets() int { return r.host.OpenSockets() }

// LimitSockets lets the adapter have only so many of those. A call's audio takes two.
func (r *Rig) LimitSockets(most int) { r.host.LimitSockets(most) }

// logger shows the log with a test's output. Benchmarks go without.
func (r *Rig) logger() *slog.Logger {
	output := io.Discard
	if t, ordinary := r.T.(*testing.T); ordinary {
		output = t.Output()
	}
	return slog.New(slog.NewMultiHandler(
		slog.NewTextHandler(output, nil),
		slog.NewTextHandler(lineWriter(r.Warnings.Add), &slog.HandlerOptions{Level: slog.LevelWarn}),
	))
}

type lineWriter func(string)

func (w lineWriter) Write(line []byte) (int, error) {
	w(string(line))
	return len(line), nil
}
