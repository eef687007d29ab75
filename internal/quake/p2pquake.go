package quake

import "slices"

const p2pWarningCode = "556"

// p2pReport is a warning in P2PQuake's JSON API v2.
type p2pReport struct {
	Test, Cancelled flag

	Issue      struct{ Time, EventID, Serial scalar }
	Earthquake struct {
		OriginTime, Condition scalar

		Hypocenter struct{ Name, Latitude, Longitude, Depth, Magnitude scalar }
	}
	Areas []struct{ Name, ScaleFrom, ScaleTo, KindCode, ArrivalTime scalar }
}

func (m *p2pReport) read() (Report, error) {
	source := m.Earthquake.Hypocenter
	r := Report{
		Format:    FormatP2PQuake,
		EventID:   string(m.Issue.EventID),
		Series:    SeriesWarning,
		Origin:    parseTime(string(m.Earthquake.OriginTime)),
		Test:      bool(m.Test),
		Cancelled: bool(m.Cancelled),
		Warning:   true,
		Hypocentre: Hypocentre{
			Name:      string(source.Name),
			Latitude:  source.Latitude.number(),
			Longitude: source.Longitude.number(),
			Depth:     source.Depth.number(),
			Magnitude: source.Magnitude.number(),
			Assumed:   fold(string(m.Earthquake.Condition)) == assumedSource,
		},
	}
	for _, a := range m.Areas {
		area := Area{
			Name:      string(a.Name),
			Intensity: Range{p2pClass(a.ScaleFrom), p2pClass(a.ScaleTo)},
			Arrival:   parseTime(string(a.ArrivalTime)),
		}
		area.setKind(fold(string(a.KindCode)))
		r.Areas = append(r.Areas, area)
		if area.Intensity.Highest() > r.Maximum.Highest() { // the feed leaves the maximum out
			r.Maximum = area.Intensity
		}
	}
	err := r.finish(string(m.Issue.Serial), string(m.Issue.Time))
	return r, err
}

// p2pClass reads a scale. Both -1 and 99, which stands for "or more", are unknown.
func p2pClass(scale scalar) Class {
	if number := scale.number(); number != nil {
		if i := slices.Index([]float64{0, 10, 20, 30, 40, 45, 50, 55, 60, 70}, *number); i >= 0 {
			return Class0 + Class(i)
		}
	}
	return ClassUnknown
}
