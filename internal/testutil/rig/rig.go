package rig

import (
	"context"
	"errors"
	"net/netip"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/testutil/virtual"
)

// Rig is an adapter and its surroundings.
type Rig struct {
	T       testing.TB
	Dir     string // holds ata.yaml and message.wav
	Config  *config.Config
	Adapter *adapter.Adapter // each start makes a new one
	Centre  *psap.Centre
	// Network is nil on real sockets.
	Network *virtual.Network
	// Events holds what the exchange has published and no test has taken.
	Events Journal[exchange.Event]
	// Warnings holds the log's lines of that level and above.
	Warnings Journal[string]

	centres []*psap.Centre
	tap     tap
	host    *virtual.Host // the adapter's
	disk    virtual.Disk
	sipAddr netip.AddrPort // where the adapter first listened
	running bool
}

// Run starts an adapter in virtual time, and runs a test beside it. The file is
// as for [Rig.Configure].
func Run(t *testing.T, file string, test func(*testing.T, *Rig)) {
	t.Helper()
	Prepare(t, func(t *testing.T, r *Rig) {
		r.Launch(file)
		test(t, r)
	})
}

// Prepare is [Run] for a test that has something to do before [Rig.Launch].
func Prepare(t *testing.T, test func(*testing.T, *Rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		t.Cleanup(func() { time.Sleep(time.Minute) }) // for the last timers of SIP transactions
		test(t, newRig(t, virtual.NewNetwork(1)))
	})
}

// StartReal starts an adapter on loopback sockets and real files, in real time.
func StartReal(t testing.TB, file string) *Rig {
	t.Helper()
	r := PrepareReal(t)
	r.Launch(file)
	return r
}

// PrepareReal is [StartReal] for a test that has something to do before [Rig.Launch].
func PrepareReal(t testing.TB) *Rig {
	t.Helper()
	return newRig(t, nil)
}

func newRig(t testing.TB, network *virtual.Network) *Rig {
	t.Helper()
	r := &Rig{T: t, Dir: t.TempDir(), Network: network, tap: tap{inserted: map[string]int{}}}
	r.WriteTone("message.wav", MessageHz, MessageSamples)
	r.Centre = r.NewCentre()
	return r
}

// Must ends the test on an error.
func (r *Rig) Must(err error) {
	r.T.Helper()
	if err != nil {
		r.T.Fatal(err)
	}
}

// CloseWithin closes something that may wait for a peer which has gone.
func (r *Rig) CloseWithin(stop func(context.Context) error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	if err := stop(ctx); err != nil && !errors.Is(err, context.DeadlineExceeded) {
		r.T.Error(err)
	}
}
