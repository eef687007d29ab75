package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "ata",
		Short: "A software analog telephone adapter that gets emergency callbacks through",
		RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.PrintErrln(cmd.UsageString())
			return usagef("name a command")
		},
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		newDemoCommand(),
		newInitCommand(),
		newCheckCommand(),
		newServeCommand(),
		newStatusCommand(),
		newHealthCommand(),
		newCallsCommand(),
		newTraceCommand(),
		newReportCommand(),
		newCancelCommand(),
		newReloadCommand(),
		newPageCommand(),
		newTestCommand(),
		newPhoneCommand(),
		newPSAPCommand(),
		newCIDCommand(),
		newQuakeCommand(),
		newVersionCommand(),
	)
	addCompletions(root)
	return root
}

// usageError is wrong usage that a command finds for itself.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// onStart has every command call started before its work. An error that comes
// earlier is cobra's, about the command line.
func onStart(cmd *cobra.Command, started func()) {
	if work := cmd.RunE; work != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			started()
			return work(cmd, args)
		}
	}
	for _, sub := range cmd.Commands() {
		onStart(sub, started)
	}
}
