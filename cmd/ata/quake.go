package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/quake"
)

// quakeRun is one run of ata quake.
type quakeRun struct {
	site        quake.Site
	settings    quake.Settings
	asJSON, all bool
}

func newQuakeCommand() *cobra.Command {
	var q quakeRun
	cmd := &cobra.Command{
		Use:   "quake FILE",
		Short: "Explain what an earthquake early warning means for a site",
		Long: "Explain what an earthquake early warning means for a site. FILE holds JMA XML, or the JSON of\n" +
			"P2PQuake or Wolfx, and may be - for standard input. Nothing is announced.",
		Example: `  ata quake warning.xml --latitude 35.68 --longitude 139.77 --amplification 1.4
  ata quake warning.json --area 東京都23区 --json`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usagef("name one message file, or - for standard input")
			}
			if err := q.takeSite(cmd.Flags().Changed); err != nil {
				return err
			}
			reports, err := readQuakeFile(args[0], cmd.InOrStdin())
			if err != nil {
				return err
			}
			return q.print(cmd.OutOrStdout(), reports)
		},
	}
	flags := cmd.Flags()
	flags.Float64Var(&q.site.Latitude, "latitude", 0, "of the site, in `DEGREES` north")
	flags.Float64Var(&q.site.Longitude, "longitude", 0, "of the site, in `DEGREES` east")
	flags.Float64Var(&q.site.Amplification, "amplification", 1, "the ground's `FACTOR` over ground of 400 m/s")
	flags.StringVar(&q.settings.Area, "area", "", "also take the agency's forecast for the area of this `NAME` or code")
	flags.BoolVar(&q.asJSON, "json", false, "print an object of JSON")
	flags.BoolVar(&q.all, "all", false, "explain every report in the file, not only the newest")
	return cmd
}

func (q *quakeRun) takeSite(given func(flag string) bool) error {
	within := func(value, low, high float64) bool { return value >= low && value <= high } // never NaN
	switch {
	case !given("latitude") && !given("longitude") && !given("amplification"):
		return nil
	case !given("latitude") || !given("longitude"):
		return usagef("a site needs both --latitude and --longitude")
	case !within(q.site.Latitude, -90, 90):
		return usagef("--latitude must be from -90 to 90")
	case !within(q.site.Longitude, -180, 180):
		return usagef("--longitude must be from -180 to 180")
	case !within(q.site.Amplification, 0.1, 10):
		return usagef("--amplification must be from 0.1 to 10")
	}
	q.settings.Site, q.settings.Predict = &q.site, true
	return nil
}

func readQuakeFile(name string, input io.Reader) ([]quake.Report, error) {
	if name == standardStream {
		name = "standard input"
	} else {
		file, err := os.Open(name)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		input = file
	}
	raw, err := io.ReadAll(io.LimitReader(input, quake.MaxSize+1))
	if err != nil {
		return nil, err
	}
	reports, err := quake.Parse(raw)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return reports, nil
}

func (q *quakeRun) print(out io.Writer, reports []quake.Report) error {
	var text []byte
	if count := len(reports); count > 1 && !q.all {
		reports = reports[count-1:]
		if !q.asJSON {
			text = fmt.Appendf(text, "This is the newest of %d reports; --all explains each.\n", count)
		}
	}
	for _, r := range reports {
		if q.asJSON {
			object, err := json.Marshal(newQuakeJSON(r, q.settings))
			if err != nil {
				return err
			}
			text = fmt.Appendf(text, "%s\n", object)
			continue
		}
		if len(text) > 0 {
			text = append(text, '\n')
		}
		text = append(text, explainQuake(r, q.settings)...)
	}
	_, err := out.Write(text)
	return err
}

type quakeJSON struct {
	Intensity    *float64     `json:"intensity"`
	Class        quake.Class  `json:"class"`
	SWaveSeconds *float64     `json:"s_wave_seconds"`
	Cancelled    bool         `json:"cancelled"`
	Drill        bool         `json:"drill"` // or a test: not a real earthquake
	OrMore       bool         `json:"or_more,omitempty"`
	Source       quake.Source `json:"source,omitempty"`
	Reason       quake.Reason `json:"reason,omitempty"`
	Report       quake.Report `json:"report"`
}

func newQuakeJSON(r quake.Report, settings quake.Settings) quakeJSON {
	// With neither a site nor an area, asking for a prediction gives the true reason.
	settings.Predict = settings.Predict || settings.Area == ""
	a := quake.Assess(r, settings)
	if a.SWaveSeconds == nil && !a.Arrival.IsZero() && !r.Origin.IsZero() {
		a.SWaveSeconds = new(a.Arrival.Sub(r.Origin).Seconds())
	}
	return quakeJSON{
		Intensity: cutTo(a.Intensity, 1000), Class: a.Class, SWaveSeconds: cutTo(a.SWaveSeconds, 100),
		Cancelled: r.Cancelled, Drill: r.Drill || r.Test,
		OrMore: a.OrMore, Source: a.Source, Reason: a.Reason, Report: r,
	}
}

// cutTo rounds down to a number of steps per unit, so that an intensity never
// seems to belong to the class above its own.
func cutTo(value *float64, steps float64) *float64 {
	if value == nil {
		return nil
	}
	return new(math.Floor(*value*steps) / steps)
}
