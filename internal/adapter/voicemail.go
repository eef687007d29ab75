package adapter

import (
	"path/filepath"

	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/voicemail"
)

func (a *Adapter) startVoicemail() {
	a.voicemail = voicemail.New(voicemail.Options{
		Dir:       filepath.Join(a.started.StateDir, "voicemail"),
		Line:      func(name string) voicemail.Line { return namedLine{a.exchange, name} },
		HoldUntil: a.quake.HoldUntil,
	})
}

// configureVoicemail gives the lines that have a machine its attendant and its code.
func (a *Adapter) configureVoicemail(cfg *config.Config, lines []exchange.LineConfig) {
	all := map[string]*voicemail.Settings{}
	for i, line := range cfg.Lines {
		v, out := line.Voicemail, &lines[i]
		if v == nil {
			continue
		}
		all[line.Name] = &voicemail.Settings{
			Region: out.Region, Rings: v.Rings, Volume: v.Volume, HoldAlertInfo: v.HoldAlertInfo,
			Greeting: v.Audio, Phrases: v.Phrases, MaxLength: v.MaxLength, MaxBytes: int64(v.MaxMegabytes) * 1e6,
		}
		out.Attendants = append(out.Attendants, a.voicemail.Attendant(line.Name))
		if out.Services == nil {
			out.Services = map[string]exchange.Script{}
		}
		out.Services[v.Code] = a.voicemail.Playback(line.Name)
	}
	a.voicemail.Configure(all)
}

// namedLine finds its line at each use, as reloads add and remove lines.
type namedLine struct {
	exchange *exchange.Exchange
	name     string
}

func (n namedLine) Publish(e exchange.Event) {
	if line, ok := n.exchange.Line(n.name); ok {
		line.Publish(e)
	}
}

func (n namedLine) SetLamp(source string, on bool) {
	if line, ok := n.exchange.Line(n.name); ok {
		line.SetLamp(source, on)
	}
}
