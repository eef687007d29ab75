package quake

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
)

// jmaReport is a telegram. Its parts have different namespaces, so the tags
// name none.
type jmaReport struct {
	XMLName xml.Name `xml:"Report"`
	Control struct{ Title, DateTime, Status string }
	Head    struct{ ReportDateTime, EventID, InfoType, Serial string }
	Body    struct {
		Earthquake   jmaEarthquake
		Maximum      jmaRange  `xml:"Intensity>Forecast>ForecastInt"`
		Areas        []jmaArea `xml:"Intensity>Forecast>Pref>Area"`
		NextAdvisory string
	}
}

type jmaEarthquake struct {
	OriginTime, Condition, Magnitude string

	Name       string `xml:"Hypocenter>Area>Name"`
	Coordinate string `xml:"Hypocenter>Area>Coordinate"`
	Accuracy   struct {
		Rank string `xml:"rank,attr"`
	} `xml:"Hypocenter>Accuracy>Epicenter"`
}

type jmaArea struct {
	Name, Code, ArrivalTime, Condition string

	Kind        string `xml:"Category>Kind>Code"`
	ForecastInt jmaRange
}

type jmaRange struct{ From, To string }

func (r jmaRange) read() Range { return Range{classOrUnknown(r.From), classOrUnknown(r.To)} }

func parseXML(text []byte) (reports []Report, err error) {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		var telegram jmaReport
		if err := decoder.Decode(&telegram); errors.Is(err, io.EOF) {
			return reports, nil
		} else if err != nil {
			return nil, fmt.Errorf("the message is not JMA XML: %w", err)
		}
		switch report, err := telegram.read(); {
		case err == nil:
			reports = append(reports, report)
		case !errors.Is(err, ErrNoWarning):
			return nil, fmt.Errorf("JMA XML: %w", err)
		}
	}
}

func (t *jmaReport) read() (Report, error) {
	series, err := jmaSeries(t.Control.Title)
	if err != nil {
		return Report{}, err
	}
	status := fold(t.Control.Status)
	if status != statusReal && status != statusDrill && status != statusTest {
		return Report{}, fmt.Errorf("the Status %.20q is not %s, %s or %s", status, statusReal, statusDrill, statusTest)
	}
	r := Report{
		Format:     FormatJMA,
		EventID:    t.Head.EventID,
		Series:     series,
		Origin:     parseTime(t.Body.Earthquake.OriginTime),
		Drill:      status == statusDrill,
		Test:       status == statusTest || series == SeriesLineTest,
		Cancelled:  fold(t.Head.InfoType) == "取消",
		Final:      strings.Contains(t.Body.NextAdvisory, "最終報"),
		Warning:    series == SeriesWarning,
		Hypocentre: t.Body.Earthquake.read(),
		Maximum:    t.Body.Maximum.read(),
	}
	for _, a := range t.Body.Areas {
		area := Area{Name: a.Name, Code: a.Code, Intensity: a.ForecastInt.read(), Arrival: parseTime(a.ArrivalTime)}
		area.setKind(fold(a.Kind))
		area.Arrived = area.Arrived || strings.Contains(a.Condition, "既に")
		r.Areas = append(r.Areas, area)
	}
	err = r.finish(t.Head.Serial, cmp.Or(t.Head.ReportDateTime, t.Control.DateTime))
	return r, err
}

// jmaSeries goes by the title, since a telegram does not hold its VXSE code.
func jmaSeries(title string) (Series, error) {
	switch fold(title) {
	case "緊急地震速報(警報)":
		return SeriesWarning, nil
	case "緊急地震速報(地震動予報)":
		return SeriesForecast, nil
	case "緊急地震速報(予報)":
		return SeriesOldForecast, nil
	case "緊急地震速報配信テスト":
		return SeriesLineTest, nil
	case "":
		return "", errors.New("the report has no Control/Title")
	}
	return "", ErrNoWarning
}

func (e *jmaEarthquake) read() Hypocentre {
	h := Hypocentre{
		Name:       e.Name,
		Magnitude:  parseNumber(e.Magnitude),
		Assumed:    fold(e.Condition) == assumedSource,
		OneStation: fold(e.Accuracy.Rank) == "1",
	}
	parts := splitCoordinate(e.Coordinate)
	if len(parts) >= 2 {
		h.Latitude, h.Longitude = parseNumber(parts[0]), parseNumber(parts[1])
	}
	if len(parts) >= 3 {
		if metresHigh := parseNumber(parts[2]); metresHigh != nil {
			h.Depth = new(0 - *metresHigh/1000)
		}
	}
	return h
}

// splitCoordinate cuts ISO 6709, such as +37.3+136.6-10000/, before each sign.
func splitCoordinate(text string) []string {
	text = strings.TrimSuffix(fold(text), "/")
	return strings.Fields(strings.ReplaceAll(strings.ReplaceAll(text, "+", " +"), "-", " -"))
}
