package announce

import (
	"fmt"
	"slices"
	"time"

	"github.com/ata/ata/internal/quake"
)

const (
	// remembered is how long a quake is kept once its last report has gone stale.
	remembered = 10 * time.Minute
	maxQuakes  = 256
)

// Verdict is what was made of a report.
type Verdict string

// The verdicts.
const (
	Announced  Verdict = "announced"
	Updated    Verdict = "updated" // already announced, at this class or a higher one
	Weak       Verdict = "below_minimum"
	NoEstimate Verdict = "no_estimate"
	Cancelled  Verdict = "cancelled"
	Superseded Verdict = "superseded" // a duplicate, or overtaken by a newer report
	Stale      Verdict = "stale"
	Practice   Verdict = "test_or_drill"
)

// Outcome is what became of one report.
type Outcome struct {
	EventID    string           `json:"event_id"`
	Serial     int              `json:"serial"`
	Verdict    Verdict          `json:"verdict"`
	Assessment quake.Assessment `json:"assessment"`
}

// Quake is what is known of one earthquake, from every feed.
type Quake struct {
	EventID    string           `json:"event_id"`
	Drill      bool             `json:"drill"`
	Cancelled  bool             `json:"cancelled"`
	Final      bool             `json:"final"`
	Received   time.Time        `json:"received"` // its latest report
	Hypocentre quake.Hypocentre `json:"hypocentre"`
	Latest     quake.Assessment `json:"latest"`
	// Announced is the highest class that the telephones were told.
	Announced quake.Class `json:"announced"`
	// Arrival is what they count down to.
	Arrival time.Time `json:"arrival,omitzero"`

	serials     map[quake.Series]int
	class       quake.Class // the highest that called for an announcement
	orMore      bool
	announcedAt time.Time
	retracted   bool // the cancellation has been dealt with
}

// judge asks in the order that matters: a drill's cancellation must not end a
// real warning, and a real one holds whatever its serial or age.
func (a *Announcer) judge(s *Settings, r quake.Report, replayed bool, now time.Time) Outcome {
	o := Outcome{EventID: r.EventID, Serial: r.Serial, Assessment: quake.Assess(r, s.Place)}
	switch {
	case r.Test, r.Series == quake.SeriesLineTest, r.Drill && !replayed && !s.Drills:
		o.Verdict = Practice
	case r.Cancelled:
		q := a.quakeOf(r)
		q.Cancelled, q.Received, o.Verdict = true, now, Cancelled
	case now.Sub(r.Issued) > s.MaxAge:
		o.Verdict = Stale
	default:
		o.Verdict = a.quakeOf(r).revise(r, o.Assessment, s.MinIntensity, now)
	}
	return o
}

func (q *Quake) revise(r quake.Report, found quake.Assessment, least quake.Class, now time.Time) Verdict {
	if q.Cancelled {
		return Cancelled
	}
	if newest, seen := q.serials[r.Series]; seen && r.Serial <= newest {
		return Superseded
	}
	q.serials[r.Series] = r.Serial
	q.Received, q.Hypocentre, q.Latest, q.Final = now, r.Hypocentre, found, q.Final || r.Final
	if found.Class == quake.ClassUnknown {
		return NoEstimate
	}
	q.Arrival = found.Arrival
	if found.Arrived {
		q.Arrival = time.Time{}
	}
	switch {
	case found.Class >= least && q.risesTo(found):
		q.class, q.orMore = found.Class, found.OrMore
		return Announced
	case q.class != quake.ClassUnknown:
		return Updated
	}
	return Weak
}

// risesTo reports whether a forecast is worse than what people were told. After
// "6- or more", "6- to 6+" only supplies the upper end.
func (q *Quake) risesTo(found quake.Assessment) bool {
	if q.orMore && found.Source == quake.SourceArea && found.Area.Intensity.From == q.class {
		return found.Class > q.class+1
	}
	return found.Class > q.class
}

func (a *Announcer) quakeOf(r quake.Report) *Quake {
	for _, q := range a.quakes {
		if q.EventID == r.EventID && q.Drill == r.Drill {
			return q
		}
	}
	if len(a.quakes) == maxQuakes { // the oldest goes, sparing those that were announced if it can
		i := max(0, slices.IndexFunc(a.quakes, func(q *Quake) bool { return q.class == quake.ClassUnknown }))
		a.quakes = slices.Delete(a.quakes, i, i+1)
	}
	q := &Quake{EventID: r.EventID, Drill: r.Drill, serials: map[quake.Series]int{}}
	a.quakes = append(a.quakes, q)
	return q
}

// forget does not wait for a final report, which may never come.
func (a *Announcer) forget(s *Settings, now time.Time) {
	a.quakes = slices.DeleteFunc(a.quakes, func(q *Quake) bool { return now.Sub(q.Received) > s.MaxAge+remembered })
}

// asDrill moves a report's times so that it was issued now.
func asDrill(r quake.Report, number int, now time.Time) quake.Report {
	move := func(t time.Time) time.Time {
		if t.IsZero() {
			return t
		}
		return now.Add(t.Sub(r.Issued))
	}
	r.Areas = slices.Clone(r.Areas)
	for i := range r.Areas {
		r.Areas[i].Arrival = move(r.Areas[i].Arrival)
	}
	r.Origin = move(r.Origin)
	r.EventID, r.Drill, r.Issued = fmt.Sprintf("%s-drill-%d", r.EventID, number), true, now
	return r
}
