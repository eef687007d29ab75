package main

import (
	"context"
	"encoding/json"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ata/ata/internal/config"
)

// completionPatience is how long the Tab key may wait for a running adapter.
const completionPatience = 2 * time.Second

// addCompletions teaches the shell the arguments and flag values of cmd and of
// all below it. It goes by their names, so a new command needs nothing more.
func addCompletions(cmd *cobra.Command) {
	switch {
	case cmd.ValidArgsFunction != nil || cmd.HasSubCommands():
	case strings.Contains(cmd.Use, "LINE"):
		cmd.ValidArgsFunction = completeLine
	case cmd.ValidateArgs([]string{"anything"}) != nil:
		cmd.ValidArgsFunction = cobra.NoFileCompletions
	}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if complete := flagCompletion(flag); complete != nil {
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, complete) // a command's own comes first
		}
	})
	for _, sub := range cmd.Commands() {
		addCompletions(sub)
	}
}

// flagCompletion returns nil to leave a flag to the shell, which offers every file.
func flagCompletion(flag *pflag.Flag) cobra.CompletionFunc {
	const choices, extensions = cobra.ShellCompDirectiveNoFileComp, cobra.ShellCompDirectiveFilterFileExt
	switch flag.Name {
	case "config":
		return cobra.FixedCompletions([]string{"yaml", "yml"}, extensions)
	case "say":
		return cobra.FixedCompletions([]string{"wav"}, extensions)
	case "strategy":
		return cobra.FixedCompletions([]string{"direct", "fast", "display", "wait"}, choices)
	case "log-level":
		return cobra.FixedCompletions([]string{"debug", "info", "warn", "error"}, choices)
	}
	switch placeholder, _ := pflag.UnquoteUsage(flag); placeholder {
	case "FILE":
		return nil
	case "DIR":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	}
	return cobra.NoFileCompletions
}

func completeLine(cmd *cobra.Command, args []string, typed string) (names []string, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		for _, name := range lineNames(cmd) {
			if strings.HasPrefix(name, typed) {
				names = append(names, name)
			}
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// lineNames reads the file, or failing that asks the adapter: the file may need
// secrets that this shell does not have. A shell has no use for errors.
func lineNames(cmd *cobra.Command) (names []string) {
	var r remote
	r.file, _ = cmd.Flags().GetString("config")
	r.url, _ = cmd.Flags().GetString("url")
	if cfg, err := config.Load(r.file); err == nil {
		for _, line := range cfg.Lines {
			names = append(names, line.Name)
		}
		return names
	}
	api, err := r.client()
	if err != nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), completionPatience)
	defer cancel()
	var status struct{ Lines []struct{ Name string } }
	if answer, err := api.Status(ctx); err != nil || json.Unmarshal(answer, &status) != nil {
		return nil
	}
	for _, line := range status.Lines {
		names = append(names, line.Name)
	}
	return names
}
