package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/ata/ata/internal/textphone"
)

const plugTimeout = 10 * time.Second

// phoneCommand is the flags of ata phone.
type phoneCommand struct {
	remote
	region, standard string
	callerID, audio  bool
	mic, speaker     string
	script           string
	steps            []string
}

func newPhoneCommand() *cobra.Command {
	var p phoneCommand
	cmd := &cobra.Command{
		Use:   "phone PORT",
		Short: "Be the telephone on an analog port",
		Long: "Plug a telephone into an analog port, in place of any that is there. It shows rings,\n" +
			"tones, the caller and the lamp, and places real calls. The keys are:\n\n  " + textphone.KeyHelp + `

A script runs in place of the keyboard, and fails at the first step that does:

  lift   hangup   flash   dial KEYS   pulse DIGITS [20pps]   wait [TIME]
  play FILE.wav   record FILE.wav   record stop
  expect WHAT [within TIME]   expect no WHAT for TIME

WHAT is ring, caller [NUMBER|NAME|REASON], tone NAME, sound, silence, keys KEYS,
lamp on|off, monitor on|off, polarity reverse|normal or line up|down.`,
		Example: `  ata phone red -c ata.yaml
  ata phone red -c ata.yaml -e 'lift; expect tone dial; hangup'
  arecord -q -t raw -f S16_LE -r 8000 | ata phone red -c ata.yaml --audio | aplay -q -t raw -f S16_LE -r 8000`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 || args[0] == "" {
				return usagef("name one analog port; 'ata status' lists them")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return p.run(cmd, args[0]) },
	}
	p.addFlags(cmd)
	flags := cmd.Flags()
	flags.Lookup("json").Usage = "print each event as a line of JSON"
	flags.Lookup("url").Usage = "the adapter's `URL`, or several nodes' with commas between; the token is then taken from ATA_TOKEN"
	flags.StringVar(&p.script, "script", "", "run the steps in `FILE`, or - for standard input")
	flags.StringArrayVarP(&p.steps, "run", "e", nil, "run these `STEPS`, separated by semicolons")
	flags.StringVar(&p.mic, "mic", "", "read the microphone from `FILE`, a pipe of raw 8 kHz s16le mono, or -")
	flags.StringVar(&p.speaker, "speaker", "", "write the earpiece and bell to `FILE` in the same format, or -")
	flags.BoolVar(&p.audio, "audio", false, "the same as --mic - --speaker -")
	flags.StringVar(&p.region, "region", "", "the `REGION` whose tones and rings to expect (default: the port's)")
	flags.StringVar(&p.standard, "standard", "", "the caller-ID `STANDARD` to read (default: the port's)")
	flags.BoolVar(&p.callerID, "caller-id", false, "read caller ID (default: as the port is set)")
	cmd.MarkFlagsMutuallyExclusive("script", "run")
	cmd.MarkFlagsMutuallyExclusive("audio", "mic")
	cmd.MarkFlagsMutuallyExclusive("audio", "speaker")
	return cmd
}

func (p *phoneCommand) run(cmd *cobra.Command, port string) error {
	if p.audio {
		p.mic, p.speaker = "-", "-"
	}
	script, err := p.loadScript(cmd.InOrStdin())
	if err != nil {
		return usageError{err}
	}
	var options textphone.Options
	if options.Phone, err = p.findPort(cmd, port); err != nil {
		return err
	}
	closePipes, err := p.openPipes(cmd, &options)
	defer closePipes()
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	if p.speaker == "-" {
		out = cmd.ErrOrStderr()
	}
	options.Show = func(e textphone.Event) { fmt.Fprintln(out, p.describe(e)) }
	if script == nil {
		return p.interact(cmd, options, out)
	}
	return withConsole(cmd.Context(), options, func(c *textphone.Console) error { return c.Run(cmd.Context(), script) })
}

func withConsole(ctx context.Context, options textphone.Options, use func(*textphone.Console) error) error {
	ctx, cancel := context.WithTimeout(ctx, plugTimeout)
	defer cancel()
	c, err := textphone.Open(ctx, options)
	if err != nil {
		return err
	}
	defer c.Close()
	return use(c)
}

func (p *phoneCommand) describe(e textphone.Event) string {
	if !p.json {
		return e.String()
	}
	line, _ := json.Marshal(e) // it holds only text and finite numbers
	return string(line)
}

// loadScript returns nil if the keyboard is to be used.
func (p *phoneCommand) loadScript(stdin io.Reader) (*textphone.Script, error) {
	switch {
	case len(p.steps) > 0:
		return textphone.ParseScript(strings.Join(p.steps, "\n"))
	case p.script == "-" && p.mic == "-":
		return nil, usagef("standard input cannot be both the script and the microphone")
	case p.script == "" && (p.mic == "-" || isTerminal(stdin)):
		return nil, nil
	case p.script != "" && p.script != "-":
		file, err := os.Open(p.script)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		stdin = file
	}
	text, err := io.ReadAll(io.LimitReader(stdin, textphone.MaxScriptBytes+1))
	if err != nil {
		return nil, err
	}
	if len(text) == 0 && p.script == "" {
		return nil, usagef("there is neither a terminal nor a script; -e wait only watches the line")
	}
	return textphone.ParseScript(string(text))
}

func (p *phoneCommand) openPipes(cmd *cobra.Command, o *textphone.Options) (closeAll func(), err error) {
	var mic, speaker *os.File
	closeAll = func() { _, _ = mic.Close(), speaker.Close() }
	if p.mic == "-" {
		o.Mic = cmd.InOrStdin()
	} else if p.mic != "" {
		if mic, err = os.Open(p.mic); err != nil {
			return closeAll, fmt.Errorf("--mic: %w", err)
		}
		o.Mic = mic
	}
	if p.speaker == "-" {
		o.Speaker = cmd.OutOrStdout()
		signal.Ignore(syscall.SIGPIPE) // a player that dies must not end the call
	} else if p.speaker != "" {
		if speaker, err = os.OpenFile(p.speaker, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666); err != nil {
			return closeAll, fmt.Errorf("--speaker: %w", err)
		}
		o.Speaker = speaker
	}
	if isTerminal(o.Mic) || isTerminal(o.Speaker) {
		return closeAll, usagef("raw audio needs a pipe, not a terminal: see the example in --help")
	}
	return closeAll, nil
}

func (p *phoneCommand) interact(cmd *cobra.Command, options textphone.Options, out io.Writer) error {
	keyboard := os.Stdin
	if p.mic == "-" {
		tty, err := os.Open("/dev/tty")
		if err != nil {
			return usagef("there is no terminal to take keys from: give a script with -e or --script")
		}
		defer tty.Close()
		keyboard = tty
	}
	fd := int(keyboard.Fd())
	saved, err := term.MakeRaw(fd)
	if err != nil {
		return fmt.Errorf("cannot take keys from the terminal: %w", err)
	}
	defer func() { _ = term.Restore(fd, saved) }()

	screen := &textphone.Screen{Out: cmd.ErrOrStderr(), Width: func() int {
		if width, _, err := term.GetSize(fd); err == nil && width > 0 {
			return width
		}
		return 80
	}}
	if isTerminal(out) {
		screen.Out = out
		options.Show = func(e textphone.Event) { screen.Println(p.describe(e)) }
	} else if !isTerminal(screen.Out) {
		screen.Out = io.Discard
	}
	screen.Println(textphone.KeyHelp)
	return withConsole(cmd.Context(), options, func(c *textphone.Console) error { return c.Interact(cmd.Context(), keyboard, screen) })
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
