package main

import (
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/config"
)

func newCheckCommand() *cobra.Command {
	var file string
	var asJSON, live bool
	var patience time.Duration
	cmd := &cobra.Command{
		Use:   "check -c FILE",
		Short: "Check a configuration, and print the settings that it gives",
		Long: "Check a configuration, and print the settings that it gives, with defaults filled in and\n" +
			"secrets masked. Mistakes and warnings go to standard error.\n\n" +
			"With --live, try each line's DNS, server, TLS and login instead, and say what to fix. That places\n" +
			"no call and changes no registration, so the adapter may be running.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if file == "" {
				return usagef("name the configuration with -c FILE")
			}
			if patience <= 0 || patience > longestLineCheck {
				return usagef("--timeout must be above 0 and at most %v", longestLineCheck)
			}
			cfg, err := config.Load(file)
			if err != nil {
				return err
			}
			for _, warning := range cfg.Warnings {
				cmd.PrintErrln("warning:", warning)
			}
			if live {
				return checkLive(cmd.Context(), cmd.OutOrStdout(), cfg, patience, asJSON)
			}
			return printSettings(cmd.OutOrStdout(), cfg, asJSON)
		},
	}
	cmd.Flags().StringVarP(&file, "config", "c", "", "the configuration `FILE`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().BoolVar(&live, "live", false, "try each line against its server")
	cmd.Flags().DurationVar(&patience, "timeout", 8*time.Second, "how long --live waits for each line")
	return cmd
}

func printIndented[T any](out io.Writer, value T) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return fmt.Errorf("cannot print: %w", err)
	}
	return nil
}
