package records

import (
	"encoding/csv"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/ata/ata/internal/exchange"
)

// WriteCSV writes a heading and a row for each record, safe to open in a spreadsheet.
func WriteCSV(w io.Writer, records []exchange.Record) error {
	rows := [][]string{{
		"id", "line", "kind", "incoming", "number", "absent", "ports",
		"started", "answered", "ended", "outcome", "status", "answer_ms", "callback_after_ms",
		"codec", "encrypted", "packets_received", "packets_lost", "jitter_ms", "sip_call_id",
	}}
	for _, r := range records {
		rows = append(rows, []string{
			text(r.ID), text(r.Line), string(r.Kind), strconv.FormatBool(r.Incoming), text(r.Number), text(r.Absent), text(strings.Join(r.Ports, " ")),
			moment(&r.Started), moment(r.Answered), moment(&r.Ended), text(r.Outcome), strconv.Itoa(r.Status), count(r.AnswerMS), count(r.CallbackAfterMS),
			text(r.Codec), strconv.FormatBool(r.Encrypted), strconv.FormatUint(r.Received, 10), strconv.FormatUint(r.Lost, 10),
			strconv.FormatFloat(r.JitterMS, 'f', 1, 64), text(r.SIPCallID),
		})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

var (
	// formula also looks behind what some spreadsheets take for the end of a cell.
	formula = regexp.MustCompile(`(^|[;\t\r\n])([ "]*[=+\-@＝＋－＠])`)
	// mangled would lose its leading zero or its last digits as a number.
	mangled = regexp.MustCompile(`^(0\d+|\d{12,})$`)
)

// text puts an apostrophe before what a spreadsheet would not show as written.
func text(cell string) string {
	if mangled.MatchString(cell) {
		return "'" + cell
	}
	return formula.ReplaceAllString(cell, "$1'$2")
}

func moment(t *time.Time) string {
	if t == nil {
		return ""
	}
	return t.Format("2006-01-02T15:04:05.000Z07:00")
}

func count(n *int64) string {
	if n == nil {
		return ""
	}
	return strconv.FormatInt(*n, 10)
}
