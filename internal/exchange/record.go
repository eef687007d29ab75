package exchange

import (
	"time"

	"github.com/ata/ata/policy"
)

// Record describes a call that has ended. Its JSON is a stored format.
type Record struct {
	ID       string      `json:"id"`
	Line     string      `json:"line"`
	Kind     policy.Kind `json:"kind"`
	Incoming bool        `json:"incoming"`
	// Number is the far end's, and Absent says why there is none.
	Number string `json:"number"`
	Absent string `json:"absent,omitempty"`
	// Ports lists the phones that were in the call.
	Ports    []string   `json:"ports"`
	Started  time.Time  `json:"started"`
	Answered *time.Time `json:"answered"`
	Ended    time.Time  `json:"ended"`
	Outcome  string     `json:"outcome"`
	// Status is the SIP status of a call that was refused.
	Status int `json:"status,omitempty"`
	// AnswerMS is the time from the start to the answer.
	AnswerMS *int64 `json:"answer_ms"`
	// CallbackAfterMS is how long after the last emergency call a callback came.
	CallbackAfterMS *int64 `json:"callback_after_ms"`

	// The rest describes the network's side.
	Codec     string  `json:"codec,omitempty"`
	Encrypted bool    `json:"encrypted"`
	Received  uint64  `json:"packets_received"`
	Lost      uint64  `json:"packets_lost"`
	JitterMS  float64 `json:"jitter_ms"`
	SIPCallID string  `json:"sip_call_id,omitempty"`
}

func (l *Line) record(g *leg, outcome string) {
	r := Record{
		ID:   g.recordID(),
		Line: l.Name(), Kind: g.kind, Incoming: g.incoming, Number: g.far.Number, Absent: g.far.Absent,
		Ports:   append([]string{}, g.ports...),
		Started: g.started, Answered: timeOrNil(g.answered), Ended: time.Now(),
		Outcome: outcome, Status: g.failure, AnswerMS: millisBetween(g.started, g.answered),
	}
	switch g.kind {
	case policy.EmergencyCall, policy.ReportCall:
		l.lastEmergency = r.Ended
	case policy.Callback, policy.MarkedCallback, policy.MarkedCall:
		r.CallbackAfterMS = millisBetween(l.lastEmergency, g.started)
	}
	if c := g.net; c != nil && c.Call != nil {
		r.SIPCallID, r.Codec, r.Encrypted = c.ID(), c.agreed.Codec, c.agreed.Suite != ""
		if c.stream != nil {
			stats := c.stream.Stats()
			r.Received, r.Lost, r.JitterMS = stats.Received, stats.Lost, float64(stats.Jitter.Microseconds())/1000
		}
	}
	if keep := l.exchange.options.OnRecord; keep != nil {
		keep(r)
	}
}

func millisBetween(from, to time.Time) *int64 {
	if from.IsZero() || to.Before(from) {
		return nil
	}
	return new(to.Sub(from).Milliseconds())
}
