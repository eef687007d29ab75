package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/plot"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

// cidDecode is one run of ata cid decode.
type cidDecode struct {
	standard fsk.Standard // or empty for all
	asJSON   bool
	plotFile string

	out     io.Writer
	picture *plot.Recording // nil without a plotFile
	heard   int64           // samples
	found   int
}

func newCIDDecodeCommand() *cobra.Command {
	var d cidDecode
	cmd := &cobra.Command{
		Use:   "decode FILE",
		Short: "Print every caller-ID message in a WAV recording",
		Long: "Print every caller-ID message in a WAV recording, as soon as it is read. FILE may be - for standard input.\n" +
			"A burst that fails its check prints nothing.",
		Example: `  ata cid decode line.wav --plot line.svg
  arecord -f S16_LE -r 48000 | ata cid decode - --json`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usagef("name one WAV file, or - for standard input")
			}
			// This also keeps a slip of the hand from overwriting the recording.
			if d.plotFile != "" && !strings.EqualFold(filepath.Ext(d.plotFile), ".svg") {
				return usagef("--plot draws SVG: give it a name that ends in .svg")
			}
			d.out = cmd.OutOrStdout()
			if args[0] == standardStream {
				return d.run(cmd.Context(), "standard input", cmd.InOrStdin())
			}
			file, err := os.Open(args[0])
			if err != nil {
				return err
			}
			defer file.Close()
			return d.run(cmd.Context(), args[0], file)
		},
	}
	addStandardFlag(cmd, &d.standard, "look for one `STANDARD` only")
	cmd.Flags().BoolVar(&d.asJSON, "json", false, "print a line of JSON for each message")
	cmd.Flags().StringVar(&d.plotFile, "plot", "", "draw the waveform, rings, bursts and bytes in this SVG `FILE`")
	return cmd
}

func (d *cidDecode) run(ctx context.Context, name string, input io.Reader) error {
	wav, err := media.NewWAVReader(input)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if d.plotFile == "" {
		return d.search(ctx, wav)
	}
	svg, err := os.Create(d.plotFile) // now, and not after an hour of listening
	if err != nil {
		return err
	}
	d.picture = new(plot.Recording)
	err = d.search(ctx, wav)
	return errors.Join(err, d.picture.WriteSVG(svg, filepath.Base(name)), svg.Close())
}

func (d *cidDecode) search(ctx context.Context, wav *media.WAVReader) error {
	finder := messageFinder{standard: d.standard}
	for ctx.Err() == nil {
		tracks, readErr := wav.Next()
		d.heard += int64(len(tracks[0]))
		if d.picture != nil {
			d.picture.Hear(tracks[0])
		}
		found := finder.read(tracks)
		if readErr != nil {
			found = append(found, finder.flush()...)
		}
		switch err := cmp.Or(d.report(found), readErr); {
		case errors.Is(err, io.EOF):
			return d.conclude()
		case err != nil:
			return err
		}
	}
	return fmt.Errorf("stopped after %.1f s of audio", audioSeconds(d.heard))
}

func (d *cidDecode) report(found []fsk.Decoded) error {
	for _, m := range found {
		d.found++
		if d.picture != nil {
			d.picture.Mark(plottedBurst(m))
		}
		if err := printDecoded(d.out, m, d.asJSON); err != nil {
			return err
		}
	}
	return nil
}

func (d *cidDecode) conclude() (err error) {
	if d.found == 0 && !d.asJSON {
		_, err = fmt.Fprintf(d.out, "No caller ID in %.1f s of audio.\n", audioSeconds(d.heard))
	}
	return err
}

// messageFinder listens to each track of a recording. The mix is best when both
// channels hold the line, and one channel alone when the other holds something
// else or the same in opposite phase.
type messageFinder struct {
	standard fsk.Standard
	readers  []*phoneport.Reader
	recent   []fsk.Decoded
}

// read returns the messages that no track has given before.
func (f *messageFinder) read(tracks [][]int16) (news []fsk.Decoded) {
	for i, track := range tracks {
		if i == len(f.readers) {
			f.readers = append(f.readers, f.newReader())
		}
		for _, m := range f.readers[i].Read(track) {
			same := func(o fsk.Decoded) bool { return o.Start < m.End && m.Start < o.End && bytes.Equal(o.Bytes, m.Bytes) }
			if !slices.ContainsFunc(f.recent, same) {
				news, f.recent = append(news, m), append(f.recent, m)
			}
		}
	}
	const remembered = 8 // far more than can end at one moment
	f.recent = f.recent[max(0, len(f.recent)-remembered):]
	slices.SortStableFunc(news, func(a, b fsk.Decoded) int { return cmp.Compare(a.End, b.End) })
	return news
}

// flush finishes a message that ends with the recording.
func (f *messageFinder) flush() []fsk.Decoded {
	return f.read(slices.Repeat([][]int16{make([]int16, burstMargin)}, len(f.readers)))
}

func (f *messageFinder) newReader() *phoneport.Reader {
	if f.standard == "" {
		return phoneport.NewReader()
	}
	return phoneport.NewReader(f.standard)
}
