// Package quake reads Japan's Earthquake Early Warning messages and works out
// what one means for a place. It keeps no state and never reads the clock.
package quake

import "time"

// Format is the form in which a report came.
type Format string

// The formats that Parse reads.
const (
	FormatJMA      Format = "jma"
	FormatP2PQuake Format = "p2pquake"
	FormatWolfx    Format = "wolfx"
)

// Series is a run of reports that counts its own serials. One event has
// several, and serials of different series must never be compared.
type Series string

// The agency's products.
const (
	SeriesWarning     Series = "warning"      // VXSE43, which P2PQuake relays
	SeriesForecast    Series = "forecast"     // VXSE45: every report, those of warning level too
	SeriesOldForecast Series = "old_forecast" // VXSE44, whose coded twin Wolfx relays
	SeriesLineTest    Series = "line_test"    // VXSE42
)

// Report is one message about one earthquake.
type Report struct {
	Format  Format    `json:"format"`
	EventID string    `json:"event_id"` // the same in every format
	Series  Series    `json:"series"`
	Serial  int       `json:"serial"` // a cancel's may be lower than the newest report's
	Issued  time.Time `json:"issued"`
	Origin  time.Time `json:"origin,omitzero"` // zero when unknown

	Drill     bool `json:"drill"`
	Test      bool `json:"test"` // of the line or the system; not meant for people
	Cancelled bool `json:"cancelled"`
	Final     bool `json:"final"`
	Warning   bool `json:"warning"` // of the level at which the public is warned

	Hypocentre Hypocentre `json:"hypocentre"`
	Maximum    Range      `json:"maximum"` // anywhere in the country
	Areas      []Area     `json:"areas,omitempty"`
}

// Hypocentre is the agency's estimate of the source. Nil is unknown.
type Hypocentre struct {
	Name      string   `json:"name"`
	Latitude  *float64 `json:"latitude"`
	Longitude *float64 `json:"longitude"`
	Depth     *float64 `json:"depth"`     // km
	Magnitude *float64 `json:"magnitude"` // Mj

	// Assumed marks a dummy, sent with a forecast made from observed shaking.
	// Its figures mean nothing, and Parse leaves them nil.
	Assumed bool `json:"assumed"`
	// OneStation marks a guess from a single seismometer, often no earthquake.
	OneStation bool `json:"one_station"`
}

// Area is the agency's forecast for one of its areas.
type Area struct {
	Name      string    `json:"name"`
	Code      string    `json:"code,omitempty"` // only JMA XML has it
	Intensity Range     `json:"intensity"`
	Warning   bool      `json:"warning"`
	Arrival   time.Time `json:"arrival,omitzero"` // of the S wave; zero when not given
	Arrived   bool      `json:"arrived"`
	// PLUM marks a forecast from shaking observed nearby, which has no Arrival.
	PLUM bool `json:"plum"`
}

// setKind reads the two digits that JMA and P2PQuake give an area.
func (a *Area) setKind(code string) {
	if len(code) == 2 {
		a.Warning, a.Arrived, a.PLUM = code[0] == '1', code[1] == '1', code[1] == '9'
	}
}
