package main

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/ata/ata/internal/quake"
)

// explainQuake says in plain words what a report holds, and what it means.
func explainQuake(r quake.Report, settings quake.Settings) string {
	var lines []string
	add := func(topic, text string) { lines = append(lines, fmt.Sprintf("%-9s%s", topic, text)) }
	add("Report", quakeHeading(r))
	switch {
	case r.Drill:
		add("Drill", "This is an exercise, not a real earthquake.")
	case r.Test:
		add("Test", "This is a test message, not a real earthquake.")
	}
	if r.Cancelled {
		add("Meaning", "Cancelled: every report of this event is withdrawn.")
	}
	if r.Cancelled || r.Series == quake.SeriesLineTest {
		return strings.Join(lines, "\n") + "\n"
	}
	add("Source", quakeSource(r))
	add("Maximum", "intensity "+r.Maximum.String())
	a := quake.Assess(r, settings)
	switch {
	case a.Area != nil:
		add("Area", quakeArea(*a.Area))
	case settings.Area != "":
		add("Area", settings.Area+" is not listed. The agency lists areas from intensity 4 up; leave out --area to see them.")
	default:
		for _, area := range r.Areas {
			add("Area", quakeArea(area))
		}
	}
	if settings.Predict {
		add("Site", quakeSite(a))
	}
	if settings.Predict || settings.Area != "" {
		add("Meaning", quakeMeaning(a))
		add("Time", quakeTimeLeft(a, r.Issued))
	} else {
		add("Meaning", "Give --latitude and --longitude, or --area, to see what this means for a place.")
	}
	return strings.Join(lines, "\n") + "\n"
}

func quakeHeading(r quake.Report) string {
	kind := "forecast"
	switch {
	case r.Series == quake.SeriesLineTest:
		kind = "line test"
	case r.Warning:
		kind = "warning"
	}
	if r.Final {
		kind = "final " + kind
	}
	return fmt.Sprintf("%s, number %d of event %s, issued %s", kind, r.Serial, r.EventID, r.Issued.Format(time.DateTime+" MST"))
}

func quakeSource(r quake.Report) string {
	h := r.Hypocentre
	name := cmp.Or(h.Name, "unnamed place")
	if h.Assumed {
		return "not located yet; first detected near " + name
	}
	figure := func(format string, value *float64, unknown string) string {
		if value == nil {
			return unknown
		}
		return fmt.Sprintf(format, *value)
	}
	if h.Latitude != nil && h.Longitude != nil {
		name += fmt.Sprintf(" (%g, %g)", *h.Latitude, *h.Longitude)
	}
	parts := []string{name, figure("magnitude %.1f", h.Magnitude, "magnitude unknown"), figure("%g km deep", h.Depth, "depth unknown")}
	if !r.Origin.IsZero() {
		parts = append(parts, "at "+r.Origin.Format(time.TimeOnly))
	}
	if h.OneStation {
		parts = append(parts, "from one seismometer")
	}
	return strings.Join(parts, ", ")
}

func quakeArea(area quake.Area) string {
	text := area.Name + ": intensity " + area.Intensity.String()
	switch {
	case area.PLUM:
		text += ", from shaking observed nearby"
	case area.Arrived:
		text += ", already arrived"
	case !area.Arrival.IsZero():
		text += ", arriving at " + area.Arrival.Format(time.TimeOnly)
	}
	return text
}

func quakeSite(a quake.Assessment) string {
	if a.Intensity == nil {
		return "no prediction: " + a.Reason.Explain()
	}
	return fmt.Sprintf("%.0f km from the epicentre: intensity %.2f, S wave %.1f s after the origin",
		*a.Distance, *cutTo(a.Intensity, 100), *a.SWaveSeconds)
}

func quakeMeaning(a quake.Assessment) string {
	if a.Class == quake.ClassUnknown {
		return "The intensity here is unknown, which does not mean that there will be no shaking."
	}
	class := a.Class.English()
	if a.OrMore {
		class += " or more"
	}
	effect := map[quake.Class]string{
		quake.Class0:      "too weak to feel",
		quake.Class1:      "barely felt",
		quake.Class2:      "felt by many who are sitting still",
		quake.Class3:      "felt by nearly everyone indoors",
		quake.Class4:      "startling, with lamps swinging",
		quake.Class5Lower: "things may fall from shelves",
		quake.Class5Upper: "hard to walk, and furniture may topple",
		quake.Class6Lower: "hard to stand, and weak houses may be damaged",
		quake.Class6Upper: "impossible to stand, and weak houses may collapse",
		quake.Class7:      "even strong buildings may be damaged",
	}[a.Class]
	return fmt.Sprintf("Expect intensity %s (震度%s): %s.", class, a.Class.Japanese(), effect)
}

func quakeTimeLeft(a quake.Assessment, issued time.Time) string {
	left := a.Arrival.Sub(issued)
	switch {
	case a.Arrived, !a.Arrival.IsZero() && left <= 0:
		return "The S wave had already arrived when the report was issued."
	case a.Arrival.IsZero():
		return "There is no arrival time to count down to."
	}
	return fmt.Sprintf("The S wave arrives at %s, %.1f s after the report was issued.", a.Arrival.Format(time.TimeOnly), left.Seconds())
}
