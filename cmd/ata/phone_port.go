package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/client"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/ringcadence"
)

// portKind is what a telephone must know of its port.
type portKind struct {
	Name, Type, Region, Standard string
	CallerID                     bool `json:"caller_id"`
}

var errNoStatus = errors.New("cannot read the adapter's status")

// findPort asks the running adapter what kind of telephone the port expects.
// Flags override the answer, and stand in for it when the token is only a
// port's password.
func (p *phoneCommand) findPort(cmd *cobra.Command, name string) (o handset.Options, err error) {
	if p.region != "" && !slices.Contains(ringcadence.Names(), p.region) {
		return o, usagef("--region must be one of %v", ringcadence.Names())
	}
	if p.standard != "" && !slices.Contains(fsk.Standards(), fsk.Standard(p.standard)) {
		return o, usagef("--standard must be one of %v", fsk.Standards())
	}
	api, err := p.client()
	if err != nil {
		return o, err
	}
	port, err := askPort(cmd.Context(), api, name)
	switch {
	case errors.Is(err, errNoStatus) && p.region == "":
		return o, fmt.Errorf("%w\nWith a port's own password, give --region, and --caller-id if the port sends it", err)
	case err != nil && !errors.Is(err, errNoStatus):
		return o, err
	}
	if cmd.Flags().Changed("caller-id") {
		port.CallerID = p.callerID
	} else if p.standard != "" {
		port.CallerID = true
	}
	return handset.Options{
		URL: api.URL, Token: api.Token, TLS: api.TLS, Port: name, CallerID: port.CallerID,
		Region: cmp.Or(p.region, port.Region), Standard: fsk.Standard(cmp.Or(p.standard, port.Standard)),
	}, nil
}

func askPort(ctx context.Context, api client.Client, name string) (portKind, error) {
	ctx, cancel := context.WithTimeout(ctx, plugTimeout)
	defer cancel()
	var status struct {
		Lines []struct {
			Region string
			Ports  []portKind
		}
	}
	answer, err := api.Status(ctx)
	if err == nil {
		err = json.Unmarshal(answer, &status)
	}
	if _, unreachable := errors.AsType[*net.OpError](err); unreachable {
		return portKind{}, err
	} else if err != nil {
		return portKind{}, fmt.Errorf("%w: %w", errNoStatus, err)
	}
	var others []string
	for _, line := range status.Lines {
		for _, port := range line.Ports {
			switch {
			case port.Name == name && port.Type == "sip":
				return port, fmt.Errorf("port %q is a SIP phone's, not an analog one", name)
			case port.Name == name:
				port.Region = line.Region
				return port, nil
			case port.Type != "sip":
				others = append(others, port.Name)
			}
		}
	}
	return portKind{}, fmt.Errorf("there is no analog port named %q; the adapter has: %.200s", name, cmp.Or(strings.Join(others, ", "), "none"))
}
