package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ata/ata/fsk"
)

// standardStream is the file name that means standard input or output.
const standardStream = "-"

func newCIDCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cid",
		Short: "Write caller ID as a WAV file, or find it in a recording",
		Args:  cobra.NoArgs,
		RunE:  func(*cobra.Command, []string) error { return usagef("name a command: encode or decode") },
	}
	cmd.AddCommand(newCIDEncodeCommand(), newCIDDecodeCommand())
	return cmd
}

// choiceFlag is a flag that takes one word of a list, in either case.
type choiceFlag[T ~string] struct {
	value   *T
	choices []string
}

// addChoiceFlag lists the choices after the usage, and offers them to the shell.
func addChoiceFlag[T ~string](cmd *cobra.Command, value *T, name, usage string, choices ...T) {
	flag := choiceFlag[T]{value: value}
	for _, choice := range choices {
		flag.choices = append(flag.choices, string(choice))
	}
	cmd.Flags().Var(flag, name, usage+": "+strings.Join(flag.choices, ", "))
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(flag.choices, cobra.ShellCompDirectiveNoFileComp))
}

func (f choiceFlag[T]) String() string { return string(*f.value) }
func (f choiceFlag[T]) Type() string   { return "string" }

func (f choiceFlag[T]) Set(word string) error {
	if word = strings.ToLower(word); !slices.Contains(f.choices, word) {
		return usagef("it must be one of %s", strings.Join(f.choices, ", "))
	}
	*f.value = T(word)
	return nil
}

func addStandardFlag(cmd *cobra.Command, value *fsk.Standard, usage string) {
	addChoiceFlag(cmd, value, "standard", usage, fsk.Standards()...)
}
