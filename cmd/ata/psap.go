package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"time"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/psap"
)

// clearingTime is how long the stand-in waits for its last BYEs to be confirmed.
const clearingTime = 2 * time.Second

func newPSAPCommand() *cobra.Command {
	var flags psapFlags
	cmd := &cobra.Command{
		Use:   "psap",
		Short: "Run a stand-in network and emergency centre to test against",
		Long: "Run a stand-in network and emergency centre. Lines and softphones register with any user name and\n" +
			"can call each other. The centre answers 119, 110, 118, 112, 911, 999 and 000, listens, hangs up and\n" +
			"calls back with a greeting and an echo. A softphone registered as \"dispatcher\" takes its place.\n" +
			"Calls go only to those who registered, and to --trunk.",
		Example: "  ata psap --save recordings\n" +
			"  ata psap --number 0355550100=1001 --from private --priority --delay 10s",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			options, plan, err := flags.read()
			if err != nil {
				return err
			}
			options.Logger = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn}))
			network, err := psap.Start(options, plan)
			if err != nil {
				return err
			}
			return runPSAP(cmd.Context(), network, flags.once, eventPrinter(cmd.OutOrStdout(), flags.asJSON))
		},
	}
	flags.register(cmd)
	return cmd
}

func eventPrinter(out io.Writer, asJSON bool) func(psap.Event) {
	return func(event psap.Event) {
		if asJSON {
			_ = json.NewEncoder(out).Encode(event) // as with Fprintln, there is nowhere to say it
		} else {
			fmt.Fprintln(out, event)
		}
	}
}

func runPSAP(ctx context.Context, network *psap.Network, once bool, show func(psap.Event)) error {
	verdict := followPSAP(ctx, network, once, show)
	ctx, cancel := context.WithTimeout(context.Background(), clearingTime)
	defer cancel()
	_ = network.Close(ctx) // a peer that has gone away does not change the verdict
	for len(network.Events()) > 0 {
		show(<-network.Events())
	}
	return verdict
}

func followPSAP(ctx context.Context, network *psap.Network, once bool, show func(psap.Event)) error {
	for {
		select {
		case event := <-network.Events():
			show(event)
			switch {
			case once && event.Kind == psap.StoryPassed:
				return nil
			case once && event.Kind == psap.StoryFailed:
				return errors.New(event.Text)
			}
		case <-ctx.Done():
			if once {
				return errors.New("stopped before a report and its callback were complete")
			}
			return nil
		}
	}
}
