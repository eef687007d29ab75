package scope

import (
	"cmp"
	"encoding/hex"
	"slices"
	"time"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/policy"
)

// Call says which call a recording is of. Its ID is that of the call's record.
type Call struct {
	ID       string      `json:"id"`
	Line     string      `json:"line"`
	Kind     policy.Kind `json:"kind"`
	Incoming bool        `json:"incoming"`
	Number   string      `json:"number"`
	Absent   string      `json:"absent,omitempty"`
	Started  time.Time   `json:"started"`
	Answered *time.Time  `json:"answered"`
	Ended    *time.Time  `json:"ended"`
	Outcome  string      `json:"outcome,omitempty"`
}

// Timeline is a call on one axis, which counts milliseconds from its start.
type Timeline struct {
	Call   Call    `json:"call"`
	FromMS float64 `json:"from_ms"`
	ToMS   float64 `json:"to_ms"`
	// Recording is set while more may come, and Incomplete if a limit was reached.
	Recording  bool         `json:"recording"`
	Incomplete bool         `json:"incomplete"`
	Ports      []Track      `json:"ports"`
	SIP        []SIPMessage `json:"sip"`
}

// Track lists the times at which each of a port's signals was on.
type Track struct {
	Name     string   `json:"name"`
	Type     PortType `json:"type"`
	Reversed []Span   `json:"reversed"`
	Ring     []Span   `json:"ring"`
	OffHook  []Span   `json:"off_hook"`
	Modem    []Span   `json:"modem"`
	Speech   []Span   `json:"speech"`
}

// Span is a time during which a signal was on.
type Span struct {
	FromMS float64 `json:"from_ms"`
	ToMS   float64 `json:"to_ms"`
	// Label is "CAR" or "IR" for a ring.
	Label string `json:"label,omitempty"`
	Frame *Frame `json:"frame,omitempty"`
}

// Frame is the message that the modem was given, explained.
type Frame struct {
	Standard fsk.Standard `json:"standard"`
	Fields   []FrameField `json:"fields"`
}

// FrameField is a run of a frame's bytes, which are in hexadecimal.
type FrameField struct {
	Bytes string `json:"bytes"`
	Label string `json:"label"`
	Value string `json:"value"`
}

// SIPMessage is a message to or from the network, or a SIP port if one is named.
type SIPMessage struct {
	AtMS      float64 `json:"at_ms"`
	Sent      bool    `json:"sent"`
	Port      string  `json:"port,omitempty"`
	Peer      string  `json:"peer"`
	Transport string  `json:"transport"`
	Text      string  `json:"text"`
}

func (s snapshot) ms(at time.Time) float64 {
	return float64(at.Sub(s.call.Started).Microseconds()) / 1000
}

func (s snapshot) timeline(now time.Time) Timeline {
	t := Timeline{
		Call: s.call, FromMS: -float64(margin.Milliseconds()), Recording: true, Incomplete: s.incomplete,
		Ports: []Track{}, SIP: []SIPMessage{},
	}
	if s.call.Ended != nil && now.Sub(*s.call.Ended) > margin {
		now, t.Recording = s.call.Ended.Add(margin), false
	}
	t.ToMS = s.ms(now)
	for _, track := range s.tracks {
		until := t.ToMS
		if !track.full.IsZero() {
			until = s.ms(track.full)
		}
		spans := func(of signal) []Span { return s.spans(track.edges, of, t.FromMS, until) }
		t.Ports = append(t.Ports, Track{
			Name: track.probe.name, Type: track.probe.kind,
			Reversed: spans(polarity), Ring: spans(ring), OffHook: spans(hook), Modem: spans(modem), Speech: spans(speech),
		})
	}
	for _, message := range s.messages {
		m := message.Trace()
		t.SIP = append(t.SIP, SIPMessage{s.ms(m.Time), m.Sent, s.dialogs[m.CallID], m.Peer, m.Transport, m.Text})
	}
	slices.SortStableFunc(t.SIP, func(a, b SIPMessage) int { return cmp.Compare(a.AtMS, b.AtMS) })
	return t
}

// spans pairs a signal's edges, and cuts them to the time between from and until.
func (s snapshot) spans(edges []edge, of signal, from, until float64) []Span {
	spans, open := []Span{}, false
	for _, e := range edges {
		if e.signal != of || e.on == open {
			continue
		}
		if open = e.on; open {
			spans = append(spans, Span{FromMS: max(from, s.ms(e.at)), ToMS: until, Label: e.label(), Frame: explain(e.data)})
		} else {
			spans[len(spans)-1].ToMS = s.ms(e.at)
		}
	}
	return slices.DeleteFunc(spans, func(span Span) bool { return span.ToMS < from })
}

func (e edge) label() string {
	switch {
	case e.signal != ring:
		return ""
	case e.car:
		return "CAR"
	}
	return "IR"
}

func explain(message *fsk.Message) *Frame {
	if message == nil {
		return nil
	}
	wire, err := message.MarshalBinary()
	if err != nil {
		return nil
	}
	frame := &Frame{Standard: message.Standard, Fields: []FrameField{}}
	for _, f := range (fsk.Decoded{Message: *message, Bytes: wire}).Fields() {
		frame.Fields = append(frame.Fields, FrameField{hex.EncodeToString(wire[f.Offset:][:f.Length]), f.Label, f.Value})
	}
	return frame
}
