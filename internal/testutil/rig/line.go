package rig

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/ata/ata/internal/exchange"
)

// Line returns the line named lobby.
func (r *Rig) Line() *exchange.Line { r.T.Helper(); return r.LineNamed("lobby") }

// LineNamed returns a line that must be in service.
func (r *Rig) LineNamed(name string) *exchange.Line {
	r.T.Helper()
	line, ok := r.Adapter.Exchange().Line(name)
	if !ok {
		r.T.Fatalf("there is no line named %s", name)
	}
	return line
}

// Press presses lobby's report button, by the route that the console and the command use.
func (r *Rig) Press() {
	r.T.Helper()
	r.Ask("POST lines/lobby/report", "", http.StatusAccepted, "")
}

// Rehearse opens lobby's window, and sends the report to a number if one is given.
func (r *Rig) Rehearse(to string) { r.T.Helper(); r.Must(r.Line().Rehearse(to)) }

// Await waits for an event of the exchange that has not been awaited before.
func (r *Rig) Await(kind exchange.EventKind, port string) exchange.Event {
	r.T.Helper()
	return takeFrom(r, &r.Events, fmt.Sprint(kind, " ", port), func(e exchange.Event) bool { return e.Kind == kind && e.Port == port })
}

// ExpectNo fails the test if an event of some kinds has come and was not awaited.
func (r *Rig) ExpectNo(kinds ...exchange.EventKind) {
	r.T.Helper()
	r.settle()
	if e, found := r.Events.Take(func(e exchange.Event) bool { return slices.Contains(kinds, e.Kind) }); found {
		r.T.Errorf("the adapter did this: %+v", e)
	}
}

// settle returns once every line has acted on what it has been told.
func (r *Rig) settle() {
	r.Pass(0)
	r.Adapter.Exchange().Status() // queues behind each line's work
}
