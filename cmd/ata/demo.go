package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/demo"
	"github.com/ata/ata/policy"
)

func newDemoCommand() *cobra.Command {
	const choices = "direct, fast, display or wait"
	var name string
	var asJSON, web bool
	var port uint16
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Watch a fire report and its callback, with nothing to set up",
		Long: "Act out a fire report and its callback with a stand-in centre, the adapter and two phones,\n" +
			"over loopback sockets. No call leaves this machine. It succeeds only if audio passes both ways.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			strategy := policy.Strategy(name)
			if !slices.Contains([]policy.Strategy{policy.Direct, policy.Fast, policy.Display, policy.Wait}, strategy) {
				return usagef("--strategy %q is not %s", name, choices)
			}
			switch {
			case web && asJSON:
				return usagef("--web prints no JSON")
			case web:
				return runWebDemo(cmd, demo.WebOptions{Strategy: strategy, Port: port, Logger: warnings(cmd)})
			case cmd.Flags().Changed("port"):
				return usagef("--port needs --web")
			}
			if err := runDemo(cmd, strategy, asJSON); err != nil {
				return fmt.Errorf("the demo failed: %w", err)
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&name, "strategy", string(policy.Direct), "how the callback is connected: "+choices)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the result and the timeline as one JSON object")
	cmd.Flags().BoolVar(&web, "web", false, "keep running with the web console, and take the callback yourself")
	cmd.Flags().Uint16Var(&port, "port", 0, "the console's `PORT` on 127.0.0.1; any free one if unset")
	return cmd
}

func warnings(cmd *cobra.Command) *slog.Logger {
	return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn}))
}

func runDemo(cmd *cobra.Command, strategy policy.Strategy, asJSON bool) error {
	options := demo.Options{Strategy: strategy, Logger: warnings(cmd)}
	if asJSON {
		result, err := demo.Run(cmd.Context(), options)
		return errors.Join(err, json.NewEncoder(cmd.OutOrStdout()).Encode(result))
	}
	narrator := &demo.Narrator{Out: cmd.OutOrStdout(), Strategy: strategy}
	options.OnEntry = narrator.Entry
	result, err := demo.Run(cmd.Context(), options)
	if err == nil {
		narrator.Conclude(result)
	}
	return err
}
