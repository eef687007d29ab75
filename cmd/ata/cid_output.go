package main

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/plot"
	"github.com/ata/ata/media"
)

// decodedJSON is a line of ata cid decode --json.
type decodedJSON struct {
	Standard fsk.Standard `json:"standard"`
	Number   string       `json:"number"`
	Name     string       `json:"name"`
	Absent   fsk.Reason   `json:"absent"`
	At       float64      `json:"at"`
	End      float64      `json:"end"`
	Called   string       `json:"called,omitempty"`
	Date     string       `json:"date,omitempty"`
	Lamp     fsk.Lamp     `json:"lamp,omitempty"`
	Waiting  bool         `json:"waiting,omitempty"`
	SDMF     bool         `json:"sdmf,omitempty"`
	Bytes    string       `json:"bytes"`
}

// audioSeconds rounds to the millisecond.
func audioSeconds(samples int64) float64 {
	return math.Round(float64(samples)*1000/media.SampleRate) / 1000
}

func printDecoded(w io.Writer, m fsk.Decoded, asJSON bool) error {
	if !asJSON {
		_, err := fmt.Fprintln(w, describeDecoded(m))
		return err
	}
	return json.NewEncoder(w).Encode(decodedJSON{
		Standard: m.Standard, Number: m.Number, Name: m.Name, Absent: m.Absent,
		At: audioSeconds(m.Start), End: audioSeconds(m.End),
		Called: m.Called, Date: m.Date, Lamp: m.Lamp, Waiting: m.Waiting, SDMF: m.Short,
		Bytes: hex.EncodeToString(m.Bytes),
	})
}

func describeDecoded(m fsk.Decoded) string {
	words := []string{fmt.Sprintf("%8.3f s  %-8s", audioSeconds(m.Start), m.Standard)}
	for _, part := range []struct{ format, value string }{
		{"%s", m.Number}, {"no number (%s)", string(m.Absent)}, {"%q", m.Name},
		{"to %s", m.Called}, {"dated %s", m.Date}, {"lamp %s", string(m.Lamp)},
	} {
		if part.value != "" {
			words = append(words, fmt.Sprintf(part.format, part.value))
		}
	}
	if len(words) == 1 {
		words = append(words, "nothing about the caller")
	}
	if m.Waiting {
		words = append(words, "call waiting")
	}
	return plainText(strings.Join(words, "  "))
}

func plottedBurst(m fsk.Decoded) plot.Burst {
	b := plot.Burst{Span: plot.Span{Start: m.Start, End: m.End}, Title: describeDecoded(m), Data: dataSpan(m)}
	cellFormat := "%02X"
	if m.Standard == fsk.DTMF {
		cellFormat = "%c"
	}
	for _, symbol := range m.Bytes {
		b.Cells = append(b.Cells, fmt.Sprintf(cellFormat, symbol))
	}
	for _, f := range m.Fields() {
		b.Fields = append(b.Fields, plot.Field{Offset: f.Offset, Length: f.Length, Text: strings.TrimSpace(f.Label + " " + f.Value)})
	}
	return b
}

// dataSpan places a message's bytes or keys, taking them to be evenly spaced.
func dataSpan(m fsk.Decoded) plot.Span {
	const (
		bytesPerSecond = 120                          // of ten bits each, at 1200 bit/s
		keyDelay       = 35 * media.SampleRate / 1000 // from the start of the last key to End
	)
	count := int64(len(m.Bytes))
	if m.Standard == fsk.DTMF {
		return plot.Span{Start: m.Start, End: m.Start + (m.End-keyDelay-m.Start)*count/max(1, count-1)}
	}
	return plot.Span{Start: m.End - count*media.SampleRate/bytesPerSecond, End: m.End}
}
