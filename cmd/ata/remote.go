package main

import (
	"cmp"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/netip"
	"net/url"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/client"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/store"
)

// remote is the flags by which a command finds a running adapter.
type remote struct {
	file, url string
	json      bool
}

func (r *remote) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&r.file, "config", "c", "", "the adapter's configuration `FILE`, for its address and token")
	cmd.Flags().StringVar(&r.url, "url", "", "the adapter's `URL`; the token is then taken from ATA_TOKEN")
	cmd.Flags().BoolVar(&r.json, "json", false, "print the answer as JSON")
}

// A request asks the adapter for something, and puts the answer into words.
type request func(api client.Client, args []string) (answer json.RawMessage, words string, err error)

// clientCommand makes cmd send a request and print its answer.
func clientCommand(cmd *cobra.Command, send request) *cobra.Command {
	var r remote
	r.addFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		api, err := r.client()
		if err != nil {
			return err
		}
		answer, words, err := send(api, args)
		if err != nil {
			return err
		}
		if r.json {
			words = string(answer)
		}
		_, err = fmt.Fprintln(cmd.OutOrStdout(), strings.TrimSpace(words))
		return err
	}
	return cmd
}

func oneLine(_ *cobra.Command, args []string) error {
	if len(args) != 1 || args[0] == "" {
		return usagef("name one line; 'ata status' lists them")
	}
	return nil
}

// client takes the address and token from the file, if there is one. --url
// overrides the address, and ATA_TOKEN stands in for a token that the file lacks.
func (r remote) client() (client.Client, error) {
	api := client.Client{URL: r.url, Token: strings.TrimSpace(os.Getenv("ATA_TOKEN"))}
	u, err := url.Parse(r.url)
	switch {
	case r.url != "" && (err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https"):
		return api, usagef("--url must look like http://127.0.0.1:8080")
	case r.file != "":
		return r.fromFile(api)
	case r.url == "":
		return api, usagef("name the adapter with -c FILE, or with --url and ATA_TOKEN")
	case api.Token == "":
		return api, usagef("--url needs the API token in the environment variable ATA_TOKEN")
	}
	return api, nil
}

func (r remote) fromFile(api client.Client) (client.Client, error) {
	access, err := config.LoadAccess(r.file)
	if err != nil {
		return api, err
	}
	if api.URL == "" {
		var address *url.URL
		if address, api.TLS, err = locate(r.file, access.HTTP); err != nil {
			return api, err
		}
		api.URL = address.String()
	}
	if api.Token = cmp.Or(string(access.HTTP.Token), api.Token); api.Token != "" {
		return api, nil
	}
	api.Token, err = store.ReadToken(access.StateDir)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("there is no API token in %s yet: is 'ata serve' running with this file?", access.StateDir)
	}
	return api, err
}

// locate returns where the adapter that runs a file listens, and how to know it over TLS.
func locate(file string, settings config.HTTP) (*url.URL, *tls.Config, error) {
	if settings.Listen.Port() == 0 {
		return nil, nil, fmt.Errorf("%s lets the system choose the HTTP port: give it with --url", file)
	}
	host := reachable(settings.Listen).String()
	if settings.TLS == nil {
		return &url.URL{Scheme: "http", Host: host}, nil, nil
	}
	trust, err := client.Pin(settings.TLS.Cert)
	return &url.URL{Scheme: "https", Host: host}, trust, err
}

// reachable turns "every address" into one that can be dialled.
func reachable(listen netip.AddrPort) netip.AddrPort {
	switch listen.Addr() {
	case netip.IPv4Unspecified():
		return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), listen.Port())
	case netip.IPv6Unspecified():
		return netip.AddrPortFrom(netip.IPv6Loopback(), listen.Port())
	}
	return listen
}
