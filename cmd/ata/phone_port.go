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
	"time"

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

// leastPatience lets a node give up on a silent one and still answer.
const leastPatience = 3 * time.Second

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
	nodes, err := p.clients()
	if err != nil {
		return o, err
	}
	api, port, err := askAny(cmd.Context(), nodes, name)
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
		URL: api.URL, Spares: spares(nodes, api), Token: api.Token, TLS: api.TLS, Port: name, CallerID: port.CallerID,
		Region: cmp.Or(p.region, port.Region), Standard: fsk.Standard(cmp.Or(p.standard, port.Standard)),
	}, nil
}

// clients returns one for each node in --url.
func (p *phoneCommand) clients() (nodes []client.Client, err error) {
	for address := range strings.SplitSeq(p.url, ",") {
		one := p.remote
		if one.url = strings.TrimSpace(address); one.url == "" && p.url != "" {
			return nil, usagef("--url has a comma with no URL beside it")
		}
		api, err := one.client()
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, api)
	}
	return nodes, nil
}

func spares(nodes []client.Client, used client.Client) (urls []string) {
	for _, node := range nodes {
		if node.URL != used.URL {
			urls = append(urls, node.URL)
		}
	}
	return urls
}

// askAny takes the word of the first node that answers.
func askAny(ctx context.Context, nodes []client.Client, name string) (api client.Client, port portKind, err error) {
	for _, api = range nodes {
		patience, cancel := context.WithTimeout(ctx, max(plugTimeout/time.Duration(len(nodes)), leastPatience))
		port, err = askPort(patience, api, name)
		_, unreachable := errors.AsType[*net.OpError](err)
		silent := patience.Err() != nil
		if cancel(); !unreachable && !silent {
			break
		}
	}
	return api, port, err
}

func askPort(ctx context.Context, api client.Client, name string) (portKind, error) {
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
