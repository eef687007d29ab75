package main

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/client"
	"github.com/ata/ata/internal/paging"
)

func newPageCommand() *cobra.Command {
	var (
		request   paging.Request
		end, save string
	)
	cmd := &cobra.Command{
		Use:   "page TO...",
		Short: "Page stations, groups, sets or all, with a recording or a live voice",
		Example: "  ata page evacuate --message leave.wav -c ata.yaml\n" +
			"  ata page floor1 gate --from desk --talk-back -c ata.yaml",
		Args: func(_ *cobra.Command, to []string) error {
			speaks := request.Message != "" || request.From != ""
			switch {
			case end != "" && (len(to) > 0 || speaks || save != ""):
				return usagef("--end takes a page's ID and nothing else")
			case end != "":
			case len(to) == 0:
				return usagef("name stations, groups, sets or all")
			case speaks == (save != ""):
				return usagef("give --message or --from to page, or else --save")
			case request.TalkBack && request.From == "":
				return usagef("--talk-back needs --from")
			}
			return nil
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&request.Message, "message", "", "play this WAV `FILE`, named from the configuration's folder")
	flags.StringVar(&request.From, "from", "", "ring this `PORT`, and carry its voice")
	flags.BoolVar(&request.TalkBack, "talk-back", false, "let the stations reply")
	flags.StringVar(&end, "end", "", "end the page with this `ID` instead")
	flags.StringVar(&save, "save", "", "save the stations and groups as the set `NAME` instead")
	return clientCommand(cmd, func(api client.Client, to []string) (answer json.RawMessage, _ string, err error) {
		switch request.To = to; {
		case save != "":
			answer, err = api.SaveSet(cmd.Context(), save, to)
			return answer, "The set " + save + " is saved.", err
		case end != "":
			answer, err = api.EndPage(cmd.Context(), end)
		default:
			answer, err = api.Page(cmd.Context(), request)
		}
		var page paging.Page
		if err == nil {
			err = json.Unmarshal(answer, &page)
		}
		var words strings.Builder
		describePage(&words, page)
		return answer, words.String(), err
	})
}

func describePage(w io.Writer, page paging.Page) {
	state := "running"
	if page.Ended != nil {
		state = "ended: " + page.Outcome
	}
	fmt.Fprintln(w, plainText(fmt.Sprintf("page %s to %s: %s", page.ID, strings.Join(page.To, ", "), state)))
	ports := map[paging.Lamp][]string{}
	for _, station := range page.Stations {
		ports[station.Lamp] = append(ports[station.Lamp], station.Port)
	}
	for _, lamp := range slices.Sorted(maps.Keys(ports)) {
		fmt.Fprintf(w, "  %s: %s\n", lamp, strings.Join(ports[lamp], ", "))
	}
}
