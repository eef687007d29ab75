package quake

import (
	"cmp"
	"strings"
	"time"
)

const wolfxWarningType = "jma_eew"

// wolfxReport is a message of Wolfx's jma_eew feed.
type wolfxReport struct {
	EventID, Serial, AnnouncedTime, OriginTime           scalar
	Hypocenter, Latitude, Longitude, Depth, MaxIntensity scalar
	Magnitude, Magunitude                                scalar // the feed has used both spellings
	IsTraining, IsAssumption, IsWarn, IsFinal, IsCancel  flag

	Issue    struct{ Status scalar }
	Accuracy struct{ Epicenter scalar }
	WarnArea []wolfxArea
}

type wolfxArea struct {
	Name  scalar `json:"Chiiki"`
	Upper scalar `json:"Shindo1"`
	Lower scalar `json:"Shindo2"`

	Time, Type, Arrive scalar
}

func (m *wolfxReport) read() (Report, error) {
	status, accuracy := string(m.Issue.Status), fold(string(m.Accuracy.Epicenter))
	maximum := classOrUnknown(string(m.MaxIntensity))
	r := Report{
		Format:    FormatWolfx,
		EventID:   string(m.EventID),
		Series:    SeriesOldForecast,
		Origin:    parseTime(string(m.OriginTime)),
		Drill:     bool(m.IsTraining) || strings.Contains(status, statusDrill),
		Test:      strings.Contains(status, statusTest) || strings.Contains(status, "テスト"),
		Cancelled: bool(m.IsCancel),
		Final:     bool(m.IsFinal),
		Warning:   bool(m.IsWarn),
		Maximum:   Range{maximum, maximum},
		Hypocentre: Hypocentre{
			Name:       string(m.Hypocenter),
			Latitude:   m.Latitude.number(),
			Longitude:  m.Longitude.number(),
			Depth:      m.Depth.number(),
			Magnitude:  cmp.Or(m.Magnitude.number(), m.Magunitude.number()),
			Assumed:    bool(m.IsAssumption),
			OneStation: strings.Contains(accuracy, "(1点)") || strings.Contains(accuracy, "レベル"),
		},
	}
	issued := parseTime(string(m.AnnouncedTime))
	for _, area := range m.WarnArea {
		r.Areas = append(r.Areas, area.read(issued))
	}
	err := r.finish(string(m.Serial), string(m.AnnouncedTime))
	return r, err
}

func (a wolfxArea) read(issued time.Time) Area {
	intensity := Range{classOrUnknown(string(a.Lower)), classOrUnknown(string(a.Upper))}
	if intensity.From == ClassUnknown { // a figure that stands alone is the least to expect
		intensity = Range{From: intensity.To}
	}
	return Area{
		Name:      string(a.Name),
		Intensity: intensity,
		Warning:   a.Type == "警報",
		Arrival:   nearest(issued, string(a.Time)),
		Arrived:   strings.Contains(string(a.Arrive), "既に"),
		PLUM:      strings.Contains(fold(string(a.Arrive)), "PLUM"),
	}
}

// nearest dates a time of day, HHMMSS, which may lie across midnight from the issue.
func nearest(issued time.Time, timeOfDay string) time.Time {
	clock, err := time.Parse("150405", strings.ReplaceAll(fold(timeOfDay), ":", ""))
	if err != nil {
		return time.Time{}
	}
	year, month, day := issued.Date()
	t := time.Date(year, month, day, clock.Hour(), clock.Minute(), clock.Second(), 0, issued.Location())
	return t.Add(issued.Sub(t).Round(24 * time.Hour))
}
