package main

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/version"
)

func newVersionCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "version", Short: "Print which build this is", Args: cobra.NoArgs}
	asJSON := cmd.Flags().Bool("json", false, "print it as JSON, with the commit")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		info := version.Get()
		if *asJSON {
			return json.NewEncoder(cmd.OutOrStdout()).Encode(info)
		}
		_, err := fmt.Fprintln(cmd.OutOrStdout(), "ata", info.Version, info.Go, info.Platform)
		return err
	}
	return cmd
}
