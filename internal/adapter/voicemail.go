package adapter

import (
	"path/filepath"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/voicemail"
)

func (a *Adapter) startVoicemail() {
	a.voicemail = voicemail.New(voicemail.Options{
		Dir:       filepath.Join(a.started.StateDir, "voicemail"),
		Line:      func(id string) voicemail.Line { return boxLine{a.exchange, id} },
		HoldUntil: a.quake.HoldUntil,
	})
}

// configureVoicemail gives the lines that have a machine its attendant and its code.
func (a *Adapter) configureVoicemail(lines []*line, configs []exchange.LineConfig) {
	all := map[string]*voicemail.Settings{}
	for i, line := range lines {
		v, out := line.Voicemail, &configs[i]
		if v == nil {
			continue
		}
		all[line.id] = &voicemail.Settings{
			Name: line.Name, Region: out.Region, Rings: v.Rings, Volume: v.Volume, HoldAlertInfo: v.HoldAlertInfo,
			Greeting: v.Audio, Phrases: v.Phrases, MaxLength: v.MaxLength, MaxBytes: int64(v.MaxMegabytes) * 1e6,
		}
		out.Attendants = append(out.Attendants, a.voicemail.Attendant(line.id))
		if out.Services == nil {
			out.Services = map[string]exchange.Script{}
		}
		out.Services[v.Code] = a.voicemail.Playback(line.id)
	}
	a.voicemail.Configure(all)
}

func (a *Adapter) renameVoicemail(renames []rename) {
	moves := make([]voicemail.Rename, len(renames))
	for i, r := range renames {
		moves[i] = voicemail.Rename{ID: r.id, From: r.from, To: r.Name}
	}
	if err := a.voicemail.Rename(moves); err != nil {
		a.exchange.Publish(exchange.Event{Kind: exchange.Alarm, Detail: "the messages of a renamed line are still in its old folder: " + err.Error()})
	}
}

// boxLine finds its line at each use, as reloads add and remove lines.
type boxLine struct {
	exchange *exchange.Exchange
	id       string
}

func (n boxLine) Publish(e exchange.Event) {
	if line, ok := n.exchange.LineByID(n.id); ok {
		line.Publish(e)
	}
}

func (n boxLine) SetLamp(source string, on bool) {
	if line, ok := n.exchange.LineByID(n.id); ok {
		line.SetLamp(source, on)
	}
}
