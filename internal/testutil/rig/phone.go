package rig

import (
	"fmt"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/internal/testutil/virtual"
	"github.com/ata/ata/phoneport"
)

// Phone is a telephone on an analog port's WebSocket.
type Phone struct {
	*handset.Phone
	Port string
	// Seen holds what the phone has noticed and no test has taken.
	Seen Journal[handset.Event]

	rig  *Rig
	host *virtual.Host // nil on real sockets
	ear  audiocheck.Recorder
}

// Attach plugs a telephone in, on hook.
func (r *Rig) Attach(port string, readsCallerID bool) *Phone {
	r.T.Helper()
	p := &Phone{rig: r, Port: port, host: r.newVirtualHost()}
	var err error
	p.Phone, err = handset.Attach(r.Soon(), handset.Options{
		URL: r.URL(), Port: port, Token: r.Adapter.Token(), Client: clientOn(p.host),
		Region: string(r.Config.Region), CallerID: readsCallerID, Ear: &p.ear, OnEvent: p.Seen.Add,
	})
	r.Must(err)
	r.T.Cleanup(p.Close)
	return p
}

// Heard returns what has reached the earpiece.
func (p *Phone) Heard() *audiocheck.Recorder { return &p.ear }

// PickUp lifts the handset, and waits until the adapter has acted on that.
func (p *Phone) PickUp() {
	p.rig.T.Helper()
	p.Lift()
	p.rig.Await(exchange.PortLifted, p.Port)
	p.rig.settle()
}

// Keys starts to press keys.
func (p *Phone) Keys(keys string) { p.rig.T.Helper(); p.rig.Must(p.Dial(keys)) }

// Freeze lets nothing more cross the phone's socket, which stays open. It needs the virtual network.
func (p *Phone) Freeze() { p.host.Cut() }

// Await waits for something that the phone notices and no test has awaited.
func (p *Phone) Await(kind phoneport.TerminalEventKind) handset.Event {
	p.rig.T.Helper()
	return takeFrom(p.rig, &p.Seen, fmt.Sprint(p.Port, ": ", kind), func(e handset.Event) bool { return e.Kind == kind })
}

// Events lists the kinds of what is in Seen.
func (p *Phone) Events() (kinds []phoneport.TerminalEventKind) {
	for _, e := range p.Seen.All() {
		kinds = append(kinds, e.Kind)
	}
	return kinds
}
