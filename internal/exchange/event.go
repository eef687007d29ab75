package exchange

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/ata/ata/policy"
)

// Event is something that an operator may want to know as it happens.
type Event struct {
	Time   time.Time     `json:"time"`
	Line   string        `json:"line"`
	Kind   EventKind     `json:"kind"`
	Port   string        `json:"port,omitempty"`
	Call   policy.CallID `json:"call,omitempty"`
	Number string        `json:"number,omitempty"`
	Detail string        `json:"detail,omitempty"`
	Node   string        `json:"node,omitempty"` // of a cluster, where it happened

	lineID string
}

// LineID returns the ID of the event's line, which a rename cannot have outdated.
func (e Event) LineID() string { return cmp.Or(e.lineID, e.Line) }

// EventKind names an event.
type EventKind string

// The kinds of event. The comments say what Detail holds.
const (
	LineUp         EventKind = "line.up"
	LineDown       EventKind = "line.down" // why
	PortAttached   EventKind = "port.attached"
	PortDetached   EventKind = "port.detached"
	PortLifted     EventKind = "port.lifted"
	PortHungUp     EventKind = "port.hung_up"
	PortRinging    EventKind = "port.ringing"
	PortConnected  EventKind = "port.connected" // "muted" while it only listens
	CallIncoming   EventKind = "call.incoming"  // the kind of call
	CallPlaced     EventKind = "call.placed"    // the kind of call
	CallAnswered   EventKind = "call.answered"
	CallEnded      EventKind = "call.ended" // why
	WindowOpened   EventKind = "window.opened"
	WindowClosed   EventKind = "window.closed"
	ReportProgress EventKind = "report" // its stage
	Alarm          EventKind = "alarm"  // what needs a person's attention
)

// The events of triggers and of destinations that take no call.
const (
	ReportAccepted EventKind = "report.accepted" // the trigger and its cause
	ReportResumed  EventKind = "report.resumed"  // likewise, after a restart
	ReportSent     EventKind = "report.sent"     // the trigger and the destination
	ReportDelayed  EventKind = "report.delayed"  // the same, and the first error
	SensorIgnored  EventKind = "sensor.ignored"  // the sensor and its cause
	AutomaticSet   EventKind = "automatic"       // on or off, and by whom
)

func (k EventKind) level() slog.Level {
	switch k {
	case Alarm:
		return slog.LevelError
	case ReportDelayed, SensorIgnored, LineDown:
		return slog.LevelWarn
	}
	return slog.LevelInfo
}

// Subscribe passes every event to a function, which must not block, until
// cancel is called.
func (x *Exchange) Subscribe(receive func(Event)) (cancel func()) {
	return x.events.add(receive)
}

// Publish logs an event and passes it on. Any goroutine may call it.
func (l *Line) Publish(e Event) {
	e.Line, e.lineID = l.Name(), l.id
	l.exchange.publish(e, l.log)
}

// Publish is [Line.Publish] for an event of no one line.
func (x *Exchange) Publish(e Event) { x.publish(e, x.options.Log) }

func (x *Exchange) publish(e Event, log *slog.Logger) {
	e.Time = time.Now()
	x.events.send(e)

	var attrs []slog.Attr
	if e.Call != 0 {
		attrs = append(attrs, slog.Uint64("call", uint64(e.Call)))
	}
	for _, field := range [][2]string{{"port", e.Port}, {"number", e.Number}, {"detail", e.Detail}} {
		if field[1] != "" {
			attrs = append(attrs, slog.String(field[0], field[1]))
		}
	}
	log.LogAttrs(context.Background(), e.Kind.level(), string(e.Kind), attrs...)
}

type broadcaster struct {
	mu        sync.RWMutex
	receivers []*func(Event)
}

func (b *broadcaster) add(receive func(Event)) (remove func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.receivers = append(b.receivers, &receive)
	return func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.receivers = slices.DeleteFunc(b.receivers, func(r *func(Event)) bool { return r == &receive })
	}
}

func (b *broadcaster) send(e Event) {
	b.mu.RLock()
	defer b.mu.RUnlock()
	for _, receive := range b.receivers {
		(*receive)(e)
	}
}
