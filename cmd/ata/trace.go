package main

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/api"
)

func newTraceCommand() *cobra.Command {
	var r remote
	var match string
	cmd := &cobra.Command{
		Use:   "trace",
		Short: "Print the SIP messages of a running adapter, with secrets masked",
		Args:  cobra.NoArgs,
	}
	r.addFlags(cmd)
	cmd.Flags().StringVar(&match, "match", "", "print only messages whose text or peer holds `TEXT`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		adapter, err := r.client()
		if err != nil {
			return err
		}
		started := func() { cmd.PrintErrln("Tracing SIP; press Ctrl-C to stop.") }
		return adapter.Trace(cmd.Context(), started, func(data json.RawMessage) (err error) {
			var m api.Traced
			if err := json.Unmarshal(data, &m); err != nil {
				return fmt.Errorf("reading the adapter's trace: %w", err)
			}
			switch {
			case !strings.Contains(m.Text, match) && !strings.Contains(m.Peer, match):
			case r.json:
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s\n", data)
			default:
				_, err = fmt.Fprintln(cmd.OutOrStdout(), describeMessage(m))
			}
			return err
		})
	}
	return cmd
}

// describeMessage indents the message, so that none can pass for a heading.
func describeMessage(m api.Traced) string {
	var words strings.Builder
	direction := "received from"
	if m.Sent {
		direction = "sent to"
	}
	fmt.Fprintf(&words, "%s %s %s over %s\n", m.Time.Local().Format("15:04:05.000"), direction, plainText(m.Peer), strings.ToUpper(m.Transport))
	for line := range strings.Lines(strings.TrimSpace(m.Text)) {
		fmt.Fprintf(&words, "  %s\n", plainText(strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", " ")))
	}
	return words.String()
}
