package main

import (
	"encoding/json"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/client"
)

func newCancelCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cancel LINE",
		Short: "Stop a line's reports",
		Long: "Stop every report's message, redialling and resending. Once a call has gone out the callback\n" +
			"window stays open, because centres call back on aborted calls.",
		Args: oneLine,
	}
	return clientCommand(cmd, func(api client.Client, args []string) (json.RawMessage, string, error) {
		answer, err := api.Cancel(cmd.Context(), args[0])
		return answer, args[0] + ": no report is running now. If a call went out, the centre may still call back.", err
	})
}
