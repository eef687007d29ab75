package main

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/config"
)

func newCheckCommand() *cobra.Command {
	var file string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "check -c FILE",
		Short: "Check a configuration, and print the settings that it gives",
		Long: "Check a configuration, and print the settings that it gives, with defaults filled in and\n" +
			"secrets masked. Mistakes and warnings go to standard error.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if file == "" {
				return usagef("name the configuration with -c FILE")
			}
			cfg, err := config.Load(file)
			if err != nil {
				return err
			}
			for _, warning := range cfg.Warnings {
				cmd.PrintErrln("warning:", warning)
			}
			return printSettings(cmd.OutOrStdout(), cfg, asJSON)
		},
	}
	cmd.Flags().StringVarP(&file, "config", "c", "", "the configuration `FILE`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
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
