package sip

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"time"
)

// Location says where a caller is, by coordinates, by address or by both.
type Location struct {
	Point *Point
	Civic CivicAddress
	// Measured is when a satellite receiver gave the point. It is zero for a
	// location that a person entered.
	Measured time.Time
}

// Point is a place in degrees north and east, in WGS 84.
type Point struct{ Latitude, Longitude float64 }

// CivicAddress is a postal address in the parts of RFC 5139. Any may be empty.
type CivicAddress struct {
	Country      string // two capital letters
	State        string // A1
	County       string // A2
	City         string // A3
	District     string // A4
	Neighborhood string // A5
	Street       string // RD
	HouseNumber  string // HNO
	Description  string // LOC: free text
	Floor        string // FLR
	Name         string // NAM
	PostalCode   string // PC
	Building     string // BLD
	Room         string // ROOM
}

const pidfType = "application/pidf+xml"

// pidf returns the location as a PIDF-LO document (RFC 4119), or nil if it names no place.
func (l *Location) pidf(entity string, now time.Time) []byte {
	if l == nil {
		return nil
	}
	method := "Manual"
	if !l.Measured.IsZero() {
		method, now = "GPS", l.Measured
	}
	// Two descriptions of one place go in separate tuples (RFC 5491).
	var tuples bytes.Buffer
	for i, info := range []string{l.Point.element(), l.Civic.element()} {
		if info != "" {
			fmt.Fprintf(&tuples, `<tuple id="l%d"><status><gp:geopriv><gp:location-info>%s</gp:location-info>`+
				`<gp:usage-rules/><gp:method>%s</gp:method></gp:geopriv></status><timestamp>%s</timestamp></tuple>`,
				i+1, info, method, now.UTC().Format(time.RFC3339))
		}
	}
	if tuples.Len() == 0 {
		return nil
	}
	return fmt.Appendf(nil, `<?xml version="1.0" encoding="UTF-8"?>`+"\r\n"+
		`<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10" entity="%s">%s</presence>`,
		escapeXML(entity), &tuples)
}

// element is empty for a point that is not on the earth.
func (p *Point) element() string {
	if onEarth := p != nil && math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 180; !onEarth {
		return ""
	}
	return fmt.Sprintf(`<gml:Point xmlns:gml="http://www.opengis.net/gml" srsName="urn:ogc:def:crs:EPSG::4326">`+
		`<gml:pos>%.6f %.6f</gml:pos></gml:Point>`, p.Latitude, p.Longitude)
}

func (a CivicAddress) element() string {
	var parts bytes.Buffer
	for _, part := range []struct{ name, text string }{ // in the order that the schema demands
		{"country", a.Country}, {"A1", a.State}, {"A2", a.County}, {"A3", a.City}, {"A4", a.District},
		{"A5", a.Neighborhood}, {"RD", a.Street}, {"HNO", a.HouseNumber}, {"LOC", a.Description},
		{"FLR", a.Floor}, {"NAM", a.Name}, {"PC", a.PostalCode}, {"BLD", a.Building}, {"ROOM", a.Room},
	} {
		if text := printable(part.text); text != "" {
			fmt.Fprintf(&parts, "<ca:%s>%s</ca:%[1]s>", part.name, escapeXML(text))
		}
	}
	if parts.Len() == 0 {
		return ""
	}
	return `<ca:civicAddress xmlns:ca="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr">` + parts.String() + `</ca:civicAddress>`
}

func escapeXML(text string) string {
	var escaped bytes.Buffer
	_ = xml.EscapeText(&escaped, []byte(text)) // a Buffer does not fail
	return escaped.String()
}
