package psap

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// EventKind says what happened on a [Network].
type EventKind string

// The kinds of event. A story is a call to the centre and its callback.
const (
	Listening    EventKind = "listening"
	Registered   EventKind = "registered"
	Unregistered EventKind = "unregistered"
	Dialled      EventKind = "dialled"
	Routed       EventKind = "routed"
	CallingBack  EventKind = "callback"
	Answered     EventKind = "answered"
	Failed       EventKind = "failed"
	KeyPressed   EventKind = "key"
	Ended        EventKind = "ended"
	Heard        EventKind = "heard"
	Silent       EventKind = "silent"
	Saved        EventKind = "saved"
	NotSaved     EventKind = "not_saved"
	StoryPassed  EventKind = "story_passed"
	StoryFailed  EventKind = "story_failed"
)

// Event is something that a tester should know.
type Event struct {
	Time time.Time `json:"time"`
	Kind EventKind `json:"event"`
	Call int64     `json:"call,omitzero"` // counts from 1
	// Subject is the address, user, number, key or file that the event is about.
	Subject string `json:"subject,omitzero"`
	Text    string `json:"text"`
}

// String returns the event as one line, in which a caller's text cannot steer a terminal.
func (e Event) String() string {
	var line strings.Builder
	line.WriteString(e.Time.Format("15:04:05.000  "))
	if e.Call != 0 {
		fmt.Fprintf(&line, "call %d: ", e.Call)
	}
	for _, r := range e.Text {
		if unicode.IsPrint(r) {
			line.WriteRune(r)
		} else {
			line.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return line.String()
}

// tell never waits: a stalled reader loses events, and no call is held up.
func (n *Network) tell(kind EventKind, call int64, subject, format string, args ...any) {
	select {
	case n.events <- Event{time.Now(), kind, call, subject, fmt.Sprintf(format, args...)}:
	default:
	}
}
