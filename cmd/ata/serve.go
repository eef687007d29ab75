package main

import (
	"context"
	"log/slog"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/adapter"
	"github.com/ata/ata/internal/config"
)

// shutdownTime lets a BYE or an unregistration be sent three times over UDP.
const shutdownTime = 2 * time.Second

func newServeCommand() *cobra.Command {
	var file, level string
	cmd := &cobra.Command{
		Use:   "serve -c FILE",
		Short: "Run the adapter",
		Long: "Run the adapter. On SIGHUP it reads the file again.\n" +
			"On SIGINT or SIGTERM it lets an emergency call finish, for at most shutdown_wait, then\n" +
			"ends its calls, unregisters and saves its state. A second signal stops it at once.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var least slog.Level
			if least.UnmarshalText([]byte(level)) != nil {
				return usagef("--log-level %q is not debug, info, warn or error", level)
			}
			if file == "" {
				return usagef("name the configuration with -c FILE")
			}
			signal.Ignore(syscall.SIGPIPE) // or the death of the log's reader would be ours
			logs := newLogQueue(cmd.ErrOrStderr())
			defer logs.close()
			return serve(cmd.Context(), file, slog.New(slog.NewTextHandler(logs, &slog.HandlerOptions{Level: least})))
		},
	}
	cmd.Flags().StringVarP(&file, "config", "c", "", "the configuration `FILE`")
	cmd.Flags().StringVar(&level, "log-level", "info", "debug, info, warn or error")
	return cmd
}

func serve(ctx context.Context, file string, log *slog.Logger) error {
	// Asked for first, as an early SIGHUP would otherwise end the process.
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)
	defer signal.Stop(hangUps)

	cfg, err := config.Load(file)
	if err != nil {
		return err
	}
	running, err := adapter.Start(cfg, log)
	if err != nil {
		return err
	}
	log.Info("listening", "sip", running.SIPAddr(), "http", running.HTTPAddr(), "lines", len(cfg.Lines))
	for ctx.Err() == nil {
		select {
		case <-hangUps:
			_, _ = running.Reload() // it logs its outcome
		case <-ctx.Done():
		}
	}

	log.Info("shutting down")
	running.Drain()
	ctx, cancel := context.WithTimeout(context.Background(), shutdownTime)
	defer cancel()
	return running.Close(ctx)
}
