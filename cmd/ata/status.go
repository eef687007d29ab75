package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	adapterapi "github.com/ata/ata/internal/api"
	"github.com/ata/ata/internal/client"
	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/exchange"
)

func newStatusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Show the lines, phones and calls of a running adapter",
		Args:  cobra.NoArgs,
	}
	return clientCommand(cmd, func(api client.Client, _ []string) (json.RawMessage, string, error) {
		answer, err := api.Status(cmd.Context())
		if err != nil {
			return nil, "", err
		}
		var status adapterapi.Status
		if err := json.Unmarshal(answer, &status); err != nil {
			return nil, "", fmt.Errorf("reading the adapter's status: %w", err)
		}
		var words strings.Builder
		if status.Cluster != nil {
			describeCluster(&words, *status.Cluster)
		}
		for _, line := range status.Lines {
			describeLine(&words, line, time.Now())
		}
		for _, line := range status.Reporting {
			describeReports(&words, line, time.Now())
		}
		for _, page := range status.Pages {
			describePage(&words, page)
		}
		return answer, words.String(), nil
	})
}

func describeCluster(w io.Writer, status cluster.Status) {
	etcd := "connected"
	if !status.Connected {
		etcd = "OUT OF REACH, so the nodes are as last known"
	}
	fmt.Fprintf(w, "cluster, as node %s sees it\n  etcd: %s\n", plainText(status.Node), etcd)
	for _, node := range status.Nodes {
		state := "up"
		if !node.Up {
			state = "DOWN"
		} else if node.Leaving {
			state = "leaving"
		}
		fmt.Fprintf(w, "  node %s (%s): %s, lines: %d\n", plainText(node.Name), plainText(node.HTTP), state, node.Lines)
	}
	if status.Unowned > 0 {
		fmt.Fprintf(w, "  LINES WITH NO NODE: %d\n", status.Unowned)
	}
}

func describeLine(w io.Writer, line exchange.LineStatus, now time.Time) {
	state := "up"
	if !line.Up {
		state = "DOWN: " + plainText(line.Reason)
	}
	fmt.Fprintf(w, "line %s (%s): %s\n", line.Name, line.Number, state)
	if line.Node != "" {
		fmt.Fprintf(w, "  node: %s\n", plainText(line.Node))
	}

	window := "closed"
	if line.WindowUntil != nil {
		window = "open"
		if left := line.WindowUntil.Sub(now).Round(time.Second); left > 0 {
			window += ", " + left.String() + " left"
		}
	}
	fmt.Fprintf(w, "  callback window: %s\n", window)

	if report := line.Report; report != nil {
		what := "report"
		if report.Rehearsal {
			what = "rehearsed report"
		}
		fmt.Fprintf(w, "  %s to %s: %s (attempt %d, %s ago)\n", what, report.Number, report.Stage, report.Attempt, age(report.Since, now))
	}
	for _, port := range line.Ports {
		fmt.Fprintf(w, "  phone %s (%s): %s\n", port.Name, port.Role, describePort(port))
		for _, contact := range port.Contacts {
			fmt.Fprintf(w, "    registered at %s\n", plainText(contact))
		}
	}
	for _, call := range line.Calls {
		fmt.Fprintf(w, "  call %d (%s): %s\n", call.ID, call.Kind, describeCall(call, now))
	}
}

func describePort(port exchange.PortStatus) string {
	switch {
	case !port.Attached && port.Type == "sip":
		return "not registered"
	case !port.Attached:
		return "unplugged"
	case port.Ringing:
		return "ringing"
	case !port.OffHook:
		return "on hook"
	case port.Call != 0:
		return fmt.Sprintf("in call %d", port.Call)
	case port.Tone != "":
		return fmt.Sprintf("off hook, hearing %s tone", port.Tone)
	}
	return "off hook"
}

func describeCall(call exchange.CallStatus, now time.Time) string {
	far := farEnd(call.Incoming, call.Number, call.Absent)
	if call.Answered == nil {
		return fmt.Sprintf("%s, unanswered for %s", far, age(call.Started, now))
	}
	return fmt.Sprintf("%s, answered %s ago", far, age(*call.Answered, now))
}

func farEnd(incoming bool, number, absent string) string {
	if incoming {
		return "from " + plainText(cmp.Or(number, "no number ("+absent+")"))
	}
	return "to " + plainText(number)
}

func age(since, now time.Time) time.Duration { return max(0, now.Sub(since)).Round(time.Second) }

// plainText keeps what came from the network from steering the terminal.
func plainText(text string) string {
	return strings.Map(func(c rune) rune {
		if !unicode.IsGraphic(c) {
			return unicode.ReplacementChar
		}
		return c
	}, text)
}
