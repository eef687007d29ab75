package main

import (
	"encoding/json"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/client"
)

func newReportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report LINE",
		Short: "Press the report button: this places a real call to report.to",
		Long: "Call the line's report.to, play the stored message and open the callback window.\n" +
			"This is a real report. To rehearse, use 'ata test'.",
		Args: oneLine,
	}
	return clientCommand(cmd, func(api client.Client, args []string) (json.RawMessage, string, error) {
		answer, err := api.Report(cmd.Context(), args[0])
		return answer, args[0] + ": the report is accepted and the callback window is open; 'ata status' follows it.", err
	})
}
