// Package exchange is the back-to-back user agent. It tells each line's
// [policy.Line] what happens on the network and at the ports, and carries out
// what it decides. No rule about calls lives here.
package exchange

import (
	"log/slog"
	"slices"
	"sync"

	"github.com/ata/ata/internal/scope"
	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// Options are what all lines share.
type Options struct {
	Agent *sip.Agent
	RTP   *media.Ports
	Clock *media.Clock
	Store Store
	Log   *slog.Logger
	// OnRecord, if set, gets each call as it ends. It must not block.
	OnRecord func(Record)
	// OnContact, if set, learns that a person at a line, given by its ID, has
	// talked in a callback or a call for help. It must not block.
	OnContact func(line string, contact policy.Contacted)
	// Contested, if set, reports whether another node may be serving a line too.
	Contested func(line string) bool
}

// Store keeps state across a restart. A line's records have its ID as their key.
// Writes must not wait for the disk.
type Store interface {
	Get(bucket, key string) ([]byte, bool)
	Put(bucket, key string, value []byte)
	Delete(bucket, key string)
}

// Exchange holds the lines.
type Exchange struct {
	options Options
	events  broadcaster
	scope   *scope.Recorder

	plan    plan
	scripts sync.WaitGroup
	loans   loans

	mu      sync.RWMutex
	lines   []*Line
	byID    map[string]*Line
	byName  map[string]*Line
	aliases map[string]string // to IDs
	lenders []lender          // every wanted line, whether or not it is in service yet
	ports   map[string]port
}

// New returns an exchange with no lines.
func New(options Options) *Exchange {
	options.Clock.OnPanic(func(err error) { logFault(options.Log, err) })
	return &Exchange{
		options: options, scope: scope.NewRecorder(), loans: loans{byLender: map[string][]loan{}},
		byID: map[string]*Line{}, byName: map[string]*Line{}, aliases: map[string]string{}, ports: map[string]port{},
	}
}

// Port finds an analog port by name.
func (x *Exchange) Port(name string) (*AnalogPort, bool) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	p, ok := x.ports[name].(*AnalogPort)
	return p, ok
}

func (x *Exchange) allLines() []*Line {
	x.mu.RLock()
	defer x.mu.RUnlock()
	return slices.Clone(x.lines)
}

// Close ends every call and unplugs every port. Stored windows stay as they are.
func (x *Exchange) Close() {
	x.plan.close()
	for _, l := range x.allLines() {
		l.inspect(l.stop)
	}
	x.scripts.Wait()
}
