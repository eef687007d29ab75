package quake

import (
	"cmp"
	"time"
)

// maxDepth is the deepest source, in km, for which the attenuation relation holds.
const maxDepth = 150

// Settings say where the listener is.
type Settings struct {
	Area    string // the agency's name or code for it; may be empty
	Site    *Site
	Predict bool // also compute for Site
}

// Source says whose figure a class is.
type Source string

// The sources of a class.
const (
	SourceArea Source = "area" // the agency's forecast
	SourceSite Source = "site" // our prediction
)

// Reason says why there is no figure.
type Reason string

// The reasons.
const (
	ReasonCancelled   Reason = "cancelled"
	ReasonLineTest    Reason = "line_test"
	ReasonAssumed     Reason = "assumed_hypocentre"
	ReasonNoPosition  Reason = "unknown_hypocentre"
	ReasonDeep        Reason = "too_deep"
	ReasonNoMagnitude Reason = "unknown_magnitude"
	ReasonOneStation  Reason = "one_station"
	ReasonNoSite      Reason = "no_site"
	ReasonNotListed   Reason = "area_not_listed"
)

// Explain returns the reason in plain words.
func (r Reason) Explain() string {
	return map[Reason]string{
		ReasonCancelled:   "the report is a cancellation",
		ReasonLineTest:    "the message only tests the line",
		ReasonAssumed:     "the hypocentre is a dummy, because the forecast was made from observed shaking",
		ReasonNoPosition:  "the position or depth of the source is unknown",
		ReasonDeep:        "the source is deeper than 150 km, where the method does not hold",
		ReasonNoMagnitude: "the magnitude is unknown",
		ReasonOneStation:  "the report rests on one seismometer, and may be no earthquake",
		ReasonNoSite:      "there is no site to predict for",
		ReasonNotListed:   "the report gives no intensity for the area; the agency lists areas from intensity 4 up",
	}[r]
}

// Assessment is what one report means for the listener.
type Assessment struct {
	// Class is the higher of the agency's and the predicted one. It is
	// ClassUnknown, never Class0, when there is neither.
	Class  Class  `json:"class"`
	OrMore bool   `json:"or_more"` // the agency gave only a lower end
	Source Source `json:"source,omitempty"`

	// Arrival is when the S wave comes, and may be past. It is zero when there
	// is nothing to count down to; Arrived then says whether the agency holds
	// that the wave has come.
	Arrival time.Time `json:"arrival,omitzero"`
	Arrived bool      `json:"arrived"`

	Area *Area `json:"area,omitempty"` // the agency's forecast, if it lists the area

	// The prediction for the site. Nil is "cannot compute".
	Intensity    *float64 `json:"intensity"`
	SWaveSeconds *float64 `json:"s_wave_seconds"` // after the origin
	Distance     *float64 `json:"distance"`       // km from the epicentre

	// Reason is why a prediction was asked for and has no Intensity, or else
	// why there is no Class.
	Reason Reason `json:"reason,omitempty"`
}

// Assess judges one report alone. A drill or a test is judged as if it were
// real: whether to announce it, like its age and order, is the caller's affair.
func Assess(r Report, s Settings) Assessment {
	switch {
	case r.Cancelled:
		return Assessment{Reason: ReasonCancelled}
	case r.Series == SeriesLineTest:
		return Assessment{Reason: ReasonLineTest}
	}
	var a Assessment
	if a.Area = r.findArea(s.Area); a.Area != nil {
		a.relay(*a.Area)
	}
	if s.Predict {
		a.predict(r, s.Site)
	}
	if a.Class == ClassUnknown {
		a.Reason = cmp.Or(a.Reason, ReasonNotListed)
	}
	return a
}

// findArea returns the strongest forecast for an area, by name or code.
func (r Report) findArea(name string) (found *Area) {
	if name = fold(name); name == "" {
		return nil
	}
	for _, area := range r.Areas {
		matches := fold(area.Name) == name || area.Code == name
		if matches && (found == nil || area.Intensity.Highest() > found.Intensity.Highest()) {
			found = &area
		}
	}
	return found
}

func (a *Assessment) relay(area Area) {
	a.Arrival, a.Arrived = area.Arrival, area.Arrived
	if a.Class = area.Intensity.Highest(); a.Class != ClassUnknown {
		a.Source, a.OrMore = SourceArea, area.Intensity.OrMore()
	}
}

func (a *Assessment) predict(r Report, site *Site) {
	h := r.Hypocentre
	if a.Reason = h.obstacle(); site == nil {
		a.Reason = ReasonNoSite
	}
	// A travel time needs no magnitude, but it does need a real position.
	if a.Reason != "" && (a.Reason != ReasonNoMagnitude || h.OneStation) {
		return
	}
	a.Distance = new(site.distanceTo(*h.Latitude, *h.Longitude))
	a.SWaveSeconds = new(sWaveSeconds(*h.Depth, *a.Distance))
	if h.Magnitude != nil {
		a.Intensity = new(intensityAt(*h.Magnitude, *h.Depth, *a.Distance, cmp.Or(site.Amplification, 1)))
		if class := ClassOf(*a.Intensity); class > a.Class {
			a.Class, a.Source, a.OrMore = class, SourceSite, false
		}
	}
	// Shaking that is already observed nearby will not wait for our countdown.
	observed := a.Source == SourceArea && a.Area.PLUM
	if !r.Origin.IsZero() && !observed {
		a.Arrival, a.Arrived = r.Origin.Add(time.Duration(*a.SWaveSeconds*float64(time.Second))), false
	}
}

// obstacle returns what keeps an intensity from being computed, if anything.
func (h Hypocentre) obstacle() Reason {
	switch {
	case h.Assumed:
		return ReasonAssumed
	case h.Latitude == nil || h.Longitude == nil || h.Depth == nil:
		return ReasonNoPosition
	case *h.Depth > maxDepth:
		return ReasonDeep
	case h.Magnitude == nil:
		return ReasonNoMagnitude
	case h.OneStation:
		return ReasonOneStation
	}
	return ""
}
