package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/demo"
	"github.com/ata/ata/sip"
)

const webInstructions = `The console is running. This link signs you in:

    %s

  1. Open the telephone "red" and lift the handset.
  2. Press the report button of the line "lobby". A stand-in centre answers; no call leaves this machine.
  3. Keep the handset lifted. The centre calls back, speaks, and then echoes your voice.

Press Enter here for an earthquake drill, and Ctrl-C to stop.

`

// runWebDemo prints what the centre observes until it is interrupted.
func runWebDemo(cmd *cobra.Command, options demo.WebOptions) (err error) {
	ctx, stop := context.WithCancel(cmd.Context())
	defer stop()
	web, err := demo.StartWeb(ctx, options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, web.Close()) }()
	fmt.Fprintf(cmd.OutOrStdout(), webInstructions, web.Link())

	go func() {
		neighbour := sip.Identity{Number: "0355550123", Name: "Sato"}
		if err := web.LeaveMessage(ctx, neighbour); err != nil && ctx.Err() == nil {
			options.Logger.Warn("no message was left", "error", err)
		}
	}()
	for enter := enterPresses(ctx, cmd.InOrStdin()); ; {
		select {
		case event := <-web.Events():
			fmt.Fprintln(cmd.OutOrStdout(), event)
		case <-enter:
			if err := web.Drill(ctx); err != nil {
				options.Logger.Warn("the drill failed", "error", err)
			}
		case <-ctx.Done():
			return nil
		}
	}
}

func enterPresses(ctx context.Context, keyboard io.Reader) <-chan struct{} {
	presses := make(chan struct{})
	go func() {
		for lines := bufio.NewScanner(keyboard); lines.Scan(); {
			select {
			case presses <- struct{}{}:
			case <-ctx.Done():
				return
			}
		}
	}()
	return presses
}
