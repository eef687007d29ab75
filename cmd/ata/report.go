package main

import (
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/client"
	"github.com/ata/ata/internal/report"
)

func newReportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report LINE",
		Short: "Press the report button: this places a real call to report.to",
		Long: "Send the line's report to its destinations and open the callback window.\n" +
			"This is a real report. To rehearse, use 'ata test'.",
		Args: oneLine,
	}
	sensor := cmd.Flags().String("sensor", "", "signal the sensor with this `name` instead of the button")
	return clientCommand(cmd, func(api client.Client, args []string) (json.RawMessage, string, error) {
		const accepted = ": the report is accepted and the callback window is open; 'ata status' follows it."
		if !cmd.Flags().Changed("sensor") {
			answer, err := api.Report(cmd.Context(), args[0])
			return answer, args[0] + accepted, err
		}
		if *sensor == "" {
			return nil, "", usagef("--sensor needs a sensor's name")
		}
		answer, err := api.Sense(cmd.Context(), args[0], *sensor)
		var outcome struct{ Status report.Outcome }
		if json.Unmarshal(answer, &outcome) == nil && outcome.Status != report.Accepted {
			return answer, args[0] + ": no new report: " + plainText(string(outcome.Status)) + ".", err
		}
		return answer, args[0] + accepted, err
	})
}

func describeReports(w io.Writer, line report.Reporting, now time.Time) {
	if !line.Automatic {
		fmt.Fprintf(w, "automatic reporting on %s is OFF\n", line.Line)
	}
	for _, episode := range line.Episodes {
		fmt.Fprintf(w, "report of %s on %s, %s ago\n", episode.Trigger, line.Line, age(episode.Accepted, now))
		for _, to := range episode.Destinations {
			name, cause := to.Name, ""
			if to.Unreached != "" {
				name += " (news that " + to.Unreached + " was not reached)"
			}
			if to.Error != "" {
				cause = ": " + plainText(to.Error)
			}
			fmt.Fprintf(w, "  %s: %s (attempts: %d)%s\n", name, to.State, to.Attempts, cause)
		}
	}
}
