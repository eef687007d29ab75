package main

import (
	"bytes"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

// burstMargin is the silence on each side of a burst, for players that lose the
// start of a file and decoders that need time to finish.
const burstMargin = media.SampleRate / 10

func newCIDEncodeCommand() *cobra.Command {
	m := fsk.Message{Standard: fsk.NTT}
	var output string
	cmd := &cobra.Command{
		Use:   "encode",
		Short: "Write a caller-ID burst as a WAV file",
		Example: `  ata cid encode --standard ntt --number 0355550100 -o call.wav
  ata cid encode --standard bellcore --number 2025550143 --name "FRONT DESK" --date now -o - | aplay`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			switch {
			case output == "":
				return usagef("name the WAV file with -o FILE, or standard output with -o -")
			case m.Number == "" && m.Absent == "" && m.Lamp == "":
				return usagef("say what to send with --number, --absent or --lamp")
			case m.Date == "now", m.Date == "" && m.Short && m.Lamp == "":
				m.Date = time.Now().Format("01021504")
			}
			sound, err := phoneport.Sound(m)
			if err != nil {
				return usagef("%s", strings.TrimPrefix(err.Error(), "fsk: "))
			}
			return writeBurst(sound, output, cmd.OutOrStdout())
		},
	}
	f := cmd.Flags()
	f.StringVarP(&output, "output", "o", "", "the WAV `FILE` to write, or - for standard output")
	addStandardFlag(cmd, &m.Standard, "the `STANDARD` to send")
	f.StringVar(&m.Number, "number", "", "the caller's number, as `DIGITS`")
	addChoiceFlag(cmd, &m.Absent, "absent", "the `REASON` for sending no number", fsk.Private, fsk.Unavailable, fsk.Payphone, fsk.Conflict)
	f.StringVar(&m.Name, "name", "", "the caller's `NAME`, in ASCII")
	f.StringVar(&m.Called, "called", "", "the number that was dialled, as `DIGITS`")
	f.StringVar(&m.Date, "date", "", "the time of the call, as `MMDDhhmm` or now")
	addChoiceFlag(cmd, &m.Lamp, "lamp", "in place of a caller, an `ORDER` to the message lamp", fsk.LampOn, fsk.LampOff)
	f.BoolVar(&m.Waiting, "waiting", false, "use the form for a telephone that is in a call")
	f.BoolVar(&m.Short, "sdmf", false, "use Bellcore's short format, dated now unless --date is given")
	cmd.MarkFlagsMutuallyExclusive("number", "absent", "lamp")
	return cmd
}

func writeBurst(sound media.Source, output string, stdout io.Writer) error {
	samples := make([]int16, burstMargin)
	var frame media.Frame
	for n := len(frame); n == len(frame); {
		n = sound.Fill(frame[:])
		samples = append(samples, frame[:n]...)
	}
	var wav bytes.Buffer
	if err := media.WriteWAV(&wav, append(samples, make([]int16, burstMargin)...)); err != nil {
		return err
	}
	if output == standardStream {
		_, err := wav.WriteTo(stdout)
		return err
	}
	return os.WriteFile(output, wav.Bytes(), 0o666)
}
