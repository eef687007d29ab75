package quake

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

// MaxSize is the most bytes in a message, packed or unpacked. A forecast for
// half the country takes 76 kB.
const MaxSize = 1 << 20

const (
	maxReports = 200  // in one message
	maxAreas   = 1000 // in one report; Japan has fewer than 200
	maxEventID = 64   // bytes; the agency's have 14
)

var (
	// ErrTooLarge is a message over MaxSize.
	ErrTooLarge = errors.New("the message is larger than 1 MiB")
	// ErrNoWarning is a well-formed message of another kind, such as a feed's
	// heartbeat or a report after the event. On a feed it is a sign of life.
	ErrNoWarning = errors.New("the message holds no earthquake early warning")
)

// Parse reads JMA XML, or the JSON of P2PQuake or Wolfx, in UTF-8 or UTF-16 and
// gzipped or not. It returns at least one report, oldest first, or an error.
func Parse(raw []byte) ([]Report, error) {
	text, err := decodeText(raw)
	if err != nil {
		return nil, err
	}
	var reports []Report
	switch {
	case len(text) == 0:
		err = errors.New("the message is empty")
	case text[0] == '<':
		reports, err = parseXML(text)
	case text[0] == '{' || text[0] == '[':
		reports, err = parseJSON(text)
	default:
		err = errors.New("the message is neither JMA XML nor the JSON of P2PQuake or Wolfx")
	}
	switch {
	case err != nil:
		return nil, err
	case len(reports) == 0:
		return nil, ErrNoWarning
	case len(reports) > maxReports:
		return nil, fmt.Errorf("the message holds %d reports, and the limit is %d", len(reports), maxReports)
	}
	slices.SortStableFunc(reports, func(a, b Report) int { return a.Issued.Compare(b.Issued) })
	return reports, nil
}

// decodeText returns the message as trimmed UTF-8.
func decodeText(raw []byte) (text []byte, err error) {
	if len(raw) <= MaxSize && bytes.HasPrefix(raw, []byte{0x1f, 0x8b}) {
		if raw, err = gunzip(raw); err != nil {
			return nil, fmt.Errorf("the message is damaged gzip: %w", err)
		}
	}
	if len(raw) > MaxSize {
		return nil, ErrTooLarge
	}
	if order, ok := utf16Order(raw); ok {
		if raw, err = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(raw); err != nil {
			return nil, fmt.Errorf("the message is damaged UTF-16: %w", err)
		}
	}
	if !utf8.Valid(raw) && declaresShiftJIS(raw) {
		if raw, err = japanese.ShiftJIS.NewDecoder().Bytes(raw); err != nil {
			return nil, fmt.Errorf("the message is damaged Shift_JIS: %w", err)
		}
	}
	if !utf8.Valid(raw) {
		return nil, errors.New("the message is not text in UTF-8 or UTF-16: if it was saved as Shift_JIS, save it as UTF-8")
	}
	return bytes.Trim(raw, "\ufeff \t\r\n"), nil
}

// declaresShiftJIS reads the XML declaration. A code page is never guessed,
// since a wrong guess would garble the names of the areas.
func declaresShiftJIS(raw []byte) bool {
	declaration, _, found := bytes.Cut(bytes.ToLower(raw[:min(len(raw), 100)]), []byte("?>"))
	return found && slices.ContainsFunc([]string{"shift_jis", "shift-jis", "windows-31j", "cp932"}, func(name string) bool {
		return bytes.Contains(declaration, []byte(name))
	})
}

func gunzip(packed []byte) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(r, MaxSize+1))
}

// utf16Order goes by the byte-order mark, or else by the first character,
// which is ASCII in every format.
func utf16Order(raw []byte) (order unicode.Endianness, isUTF16 bool) {
	switch {
	case len(raw) < 2:
	case raw[0] == 0xfe && raw[1] == 0xff, raw[0] == 0:
		return unicode.BigEndian, true
	case raw[0] == 0xff && raw[1] == 0xfe, raw[1] == 0:
		return unicode.LittleEndian, true
	}
	return order, false
}

// finish checks what no report can do without, and clears the figures that
// only look like measurements.
func (r *Report) finish(serial, issued string) error {
	if r.EventID = label(r.EventID); r.EventID == "" || len(r.EventID) > maxEventID {
		return fmt.Errorf("the report needs an event ID of 1 to %d characters", maxEventID)
	}
	var ok bool
	if r.Serial, ok = parseSerial(serial); !ok && !r.Cancelled { // a cancel holds whatever its serial
		return fmt.Errorf("the serial %.20q is not a whole number from 0 to %d", serial, maxSerial)
	}
	if r.Issued = parseTime(issued); r.Issued.IsZero() {
		return fmt.Errorf("the time of issue %.40q is not like 2024/01/16 18:42:25 or 2024-01-16T18:42:25+09:00", issued)
	}
	if len(r.Areas) > maxAreas {
		return fmt.Errorf("the report lists %d areas, and the limit is %d", len(r.Areas), maxAreas)
	}
	for i := range r.Areas {
		area := &r.Areas[i]
		area.Name, area.Code = label(area.Name), label(area.Code)
		r.Warning = r.Warning || area.Warning
		if area.PLUM { // the time given is when the level was first predicted
			area.Arrival = time.Time{}
		}
	}
	r.Hypocentre.tidy()
	return nil
}

// tidy turns each feed's way of saying "unknown" (NaN, -1, -200, 0) into nil.
func (h *Hypocentre) tidy() {
	h.Name = label(h.Name)
	if h.Assumed {
		*h = Hypocentre{Name: h.Name, Assumed: true}
		return
	}
	h.Latitude, h.Longitude = within(h.Latitude, -90, 90), within(h.Longitude, -180, 180)
	if h.Latitude == nil || h.Longitude == nil || *h.Latitude == 0 && *h.Longitude == 0 {
		h.Latitude, h.Longitude = nil, nil
	}
	h.Depth, h.Magnitude = within(h.Depth, 0, 1000), within(h.Magnitude, 0.1, 10)
}

func within(value *float64, low, high float64) *float64 {
	if value != nil && *value >= low && *value <= high {
		return value
	}
	return nil
}
