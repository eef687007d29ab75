package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/client"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/records"
)

func newCallsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "calls [LINE]",
		Short: "List the calls that have ended, the latest first",
		Args:  cobra.MaximumNArgs(1),
	}
	limit := cmd.Flags().IntP("limit", "n", 100, "list at most `N` calls")
	asCSV := cmd.Flags().Bool("csv", false, "print every field as CSV")
	clientCommand(cmd, func(api client.Client, args []string) (json.RawMessage, string, error) {
		if *limit < 1 {
			return nil, "", usagef("--limit must be 1 or more")
		}
		answer, err := api.Calls(cmd.Context(), strings.Join(args, ""), min(*limit, 2*records.Limit))
		if err != nil {
			return nil, "", err
		}
		var history struct{ Calls []exchange.Record }
		if err := json.Unmarshal(answer, &history); err != nil {
			return nil, "", fmt.Errorf("reading the adapter's call records: %w", err)
		}
		if !*asCSV {
			return answer, callTable(history.Calls), nil
		}
		var csv strings.Builder
		err = records.WriteCSV(&csv, history.Calls)
		return answer, csv.String(), err
	})
	cmd.MarkFlagsMutuallyExclusive("json", "csv")
	return cmd
}

func callTable(calls []exchange.Record) string {
	if len(calls) == 0 {
		return "No call has ended yet."
	}
	var words strings.Builder
	table := tabwriter.NewWriter(&words, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "STARTED\tLINE\tKIND\tFAR END\tPHONES\tANSWERED IN\tLENGTH\tLOSS\tJITTER\tOUTCOME")
	for _, r := range calls {
		answeredIn, length, loss, jitter := "-", "-", "-", "-"
		if r.Answered != nil {
			answeredIn = r.Answered.Sub(r.Started).Round(time.Millisecond).String()
			length = age(*r.Answered, r.Ended).String()
		}
		if r.Received > 0 {
			loss = fmt.Sprintf("%.1f%%", 100*float64(r.Lost)/float64(r.Received+r.Lost))
			jitter = fmt.Sprintf("%.1fms", r.JitterMS)
		}
		fmt.Fprintln(table, strings.Join([]string{
			r.Started.Local().Format(time.DateTime), r.Line, string(r.Kind), farEnd(r.Incoming, r.Number, r.Absent),
			cmp.Or(strings.Join(r.Ports, ","), "-"), answeredIn, length, loss, jitter, describeOutcome(r),
		}, "\t"))
	}
	_ = table.Flush() // a strings.Builder takes everything
	return words.String()
}

func describeOutcome(r exchange.Record) string {
	words := plainText(r.Outcome)
	if r.Status != 0 && !strings.Contains(words, strconv.Itoa(r.Status)) {
		words += fmt.Sprintf(" (SIP %d)", r.Status)
	}
	if r.CallbackAfterMS != nil {
		after := time.Duration(*r.CallbackAfterMS) * time.Millisecond
		words += fmt.Sprintf("; came %s after the emergency call", after.Round(100*time.Millisecond))
	}
	return words
}
