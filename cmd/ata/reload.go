package main

import (
	"encoding/json"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/api"
	"github.com/ata/ata/internal/client"
)

func newReloadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reload",
		Short: "Make a running adapter read its configuration again",
		Long: "Make a running adapter read its configuration again, as SIGHUP does. No call and no\n" +
			"callback window is dropped, and a file with mistakes changes nothing.",
		Args: cobra.NoArgs,
	}
	return clientCommand(cmd, func(remote client.Client, _ []string) (json.RawMessage, string, error) {
		answer, err := remote.Reload(cmd.Context())
		if err != nil {
			return nil, "", err
		}
		var outcome api.Reloaded
		err = json.Unmarshal(answer, &outcome)
		return answer, describeReload(outcome), err
	})
}

func describeReload(outcome api.Reloaded) string {
	lines := []string{"Reloaded."}
	for _, change := range outcome.Waiting {
		lines = append(lines, "Waiting: "+change+".")
	}
	if len(outcome.RestartNeeded) > 0 {
		lines = append(lines, "Only a restart changes "+strings.Join(outcome.RestartNeeded, ", ")+".")
	}
	return strings.Join(lines, "\n")
}
