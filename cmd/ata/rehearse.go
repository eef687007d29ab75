package main

import (
	"encoding/json"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/client"
)

func newTestCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "test LINE",
		Short: "Rehearse a callback without calling an emergency number",
		Long: "Open the line's callback window for 5 minutes: lift a handset and call the line to\n" +
			"play the centre. With --to, the report is sent to that number first.",
		Args: oneLine,
	}
	to := cmd.Flags().String("to", "", "send the report to this `NUMBER`, which may not be an emergency one")
	return clientCommand(cmd, func(api client.Client, args []string) (json.RawMessage, string, error) {
		answer, err := api.Test(cmd.Context(), args[0], *to)
		words := args[0] + ": the callback window is open. Lift a handset and call the line within 5 minutes."
		if *to != "" {
			words += "\nThe report is being sent to " + *to + "."
		}
		words += "\nThe phones stay live: a hotline still dials, and an emergency number reaches the real centre."
		return answer, words, err
	})
}
