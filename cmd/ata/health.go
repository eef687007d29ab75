package main

import (
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/config"
)

const (
	// healthTime is inside the 5 s that the image's health check is given.
	healthTime     = 3 * time.Second
	maxHealthBytes = 1024
)

func newHealthCommand() *cobra.Command {
	var file, address string
	var ready bool
	cmd := &cobra.Command{
		Use:   "health",
		Short: "Exit with 0 if the adapter is running",
		Long:  "Exit with 0 if the adapter is running. It needs no token, and serves as a container's health check.",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			base, trust, err := healthURL(file, address)
			if err != nil {
				return err
			}
			route, verdict := "healthz", "healthy"
			if ready {
				route, verdict = "readyz", "ready"
			}
			if err := askHealth(cmd.Context(), base.JoinPath(route), trust); err != nil {
				return fmt.Errorf("not %s: %w", verdict, err)
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), verdict)
			return err
		},
	}
	cmd.Flags().StringVarP(&file, "config", "c", "", "the adapter's configuration `FILE`, for its address")
	cmd.Flags().StringVar(&address, "url", "", "the adapter's `URL`")
	cmd.Flags().BoolVar(&ready, "ready", false, "also require that every line can place a call")
	return cmd
}

func healthURL(file, address string) (*url.URL, *tls.Config, error) {
	if address != "" {
		u, err := url.Parse(address)
		if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
			return nil, nil, usagef("--url must look like http://127.0.0.1:8080")
		}
		return u, nil, nil
	}
	if file == "" {
		return nil, nil, usagef("name the adapter with -c FILE or --url")
	}
	access, err := config.LoadAccess(file)
	if err != nil {
		return nil, nil, err
	}
	return locate(file, access.HTTP)
}

func askHealth(ctx context.Context, route *url.URL, trust *tls.Config) error {
	ctx, cancel := context.WithTimeout(ctx, healthTime)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, route.String(), nil)
	if err != nil {
		return err
	}
	// A bare transport follows neither a proxy setting nor a redirect to something healthier.
	response, err := (&http.Transport{DisableKeepAlives: true, TLSClientConfig: trust}).RoundTrip(request)
	if err != nil {
		return fmt.Errorf("no answer from %s: %w", route.Host, err)
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusOK {
		return nil
	}
	reason, _ := io.ReadAll(io.LimitReader(response.Body, maxHealthBytes)) // the status is verdict enough
	return fmt.Errorf("%s: %s", response.Status, strings.TrimSpace(string(reason)))
}
