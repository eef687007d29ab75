package exchange

import (
	"maps"
	"slices"
	"time"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/policy"
)

// Status is the present state of the exchange.
type Status struct {
	Lines []LineStatus `json:"lines"`
}

// LineStatus is the present state of a line.
type LineStatus struct {
	Name   string `json:"name"`
	Number string `json:"number"`
	Region string `json:"region"`
	Up     bool   `json:"up"`
	// Node is the node of a cluster that has the line.
	Node string `json:"node,omitempty"`
	// Reason says why the line is down.
	Reason string `json:"reason,omitempty"`
	// WindowUntil is null while the callback window is closed.
	WindowUntil *time.Time `json:"window_until"`
	// Report is the latest report, or null if there has been none.
	Report *ReportStatus `json:"report"`
	Ports  []PortStatus  `json:"ports"`
	Calls  []CallStatus  `json:"calls"`
}

// ReportStatus is how far a report has come.
type ReportStatus struct {
	Stage     policy.ReportStage `json:"stage"`
	Active    bool               `json:"active"`
	Number    string             `json:"number"`
	Attempt   int                `json:"attempt"`
	Rehearsal bool               `json:"rehearsal"`
	Since     time.Time          `json:"since"`

	id DeliveryID
}

// PortStatus is the present state of a port.
type PortStatus struct {
	Name     string `json:"name"`
	Type     string `json:"type"`
	Role     string `json:"role"`
	Attached bool   `json:"attached"`
	OffHook  bool   `json:"off_hook"`
	Ringing  bool   `json:"ringing"`
	// CallerID is set if an analog port is sent caller ID, and Standard says how.
	CallerID bool         `json:"caller_id"`
	Standard fsk.Standard `json:"standard,omitempty"`
	// Call is the call that the phone is in or rings for.
	Call policy.CallID `json:"call,omitempty"`
	Tone policy.Tone   `json:"tone,omitempty"`
	// Monitored is set while a hands-free phone is in that call on hook.
	Monitored bool `json:"monitored,omitempty"`
	// Contacts lists where a SIP phone is registered.
	Contacts []string `json:"contacts,omitempty"`
}

// CallStatus is a call in progress.
type CallStatus struct {
	ID       policy.CallID `json:"id"`
	Kind     policy.Kind   `json:"kind"`
	Incoming bool          `json:"incoming"`
	// Number is the far end's, and Absent says why there is none.
	Number   string     `json:"number"`
	Absent   string     `json:"absent,omitempty"`
	Started  time.Time  `json:"started"`
	Answered *time.Time `json:"answered"`
	// RecordID is the ID of the call's scope, and of its record once it has ended.
	RecordID string `json:"record_id"`
}

// Status returns the state of every line.
func (x *Exchange) Status() Status {
	status := Status{Lines: []LineStatus{}}
	for _, l := range x.allLines() {
		status.Lines = append(status.Lines, l.Status())
	}
	return status
}

// LinesDown counts the lines that cannot place a call, without waiting for
// any of them.
func (x *Exchange) LinesDown() (down, total int) {
	lines := x.allLines()
	for _, l := range lines {
		if account := l.lent.Load(); account == nil || !account.Status().Up {
			down++
		}
	}
	return down, len(lines)
}

// Status returns the state of the line.
func (l *Line) Status() (status LineStatus) {
	l.inspect(func() {
		account := l.account.Status()
		status = LineStatus{
			Name: l.Name(), Number: l.config.Account.Number, Up: account.Up, Reason: account.Reason,
			Region: l.config.Region.Name(), WindowUntil: timeOrNil(l.window.Until), Report: l.report,
			Ports: []PortStatus{}, Calls: []CallStatus{},
		}
		for _, p := range l.config.Ports {
			port := l.ports[p.Name].status()
			if p.SIP == nil {
				port.CallerID, port.Standard = p.CallerID, l.standardOf(p)
			}
			status.Ports = append(status.Ports, port)
		}
		for _, id := range slices.Sorted(maps.Keys(l.legs)) {
			status.Calls = append(status.Calls, l.legs[id].status())
		}
	})
	return status
}

func (g *leg) status() CallStatus {
	return CallStatus{
		ID: g.id, Kind: g.kind, Incoming: g.incoming, Number: g.far.Number, Absent: g.far.Absent,
		Started: g.started, Answered: timeOrNil(g.answered), RecordID: g.recordID(),
	}
}

func timeOrNil(t time.Time) *time.Time {
	if t.IsZero() {
		return nil
	}
	return &t
}

// InEmergency names a line that has an emergency call, a report's call or a
// callback, if any has.
func (x *Exchange) InEmergency() (line string, found bool) {
	for _, l := range x.allLines() {
		l.inspect(func() {
			for _, g := range l.legs {
				found = found || g.rank.ForHelp()
			}
		})
		if found {
			return l.Name(), true
		}
	}
	return "", false
}
