package config

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/ata/ata/internal/speech"
	"github.com/ata/ata/media"
)

// Report is the stored message and where reports go.
type Report struct {
	To           Numbers       `key:"to" range:"1..100" doc:"One number, or a list to try in turn; without it or destinations the button is refused."`
	Message      string        `key:"message" format:"path" doc:"The WAV file to play, in a report or a rehearsal; a voice call needs this or text."`
	Text         string        `key:"text" doc:"What mail and webhooks say; also spoken, unless message is set."`
	Audio        media.Clip    `key:"-" json:"-"` // shared by the lines that name one file
	Repeats      int           `key:"repeats" default:"3" range:"1..100" doc:"How many times the message is played."`
	Then         Then          `key:"then" doc:"What follows the message; if unset, connect with the direct strategy and hangup with the others."`
	Confirm      bool          `key:"confirm" default:"false" doc:"A voice call counts as delivered only if its listener presses a key; a destination may differ."`
	Destinations []Destination `key:"destinations" range:"0..20" doc:"More places that get each report, after to."`
	Order        Order         `key:"order" default:"together" doc:"Start the destinations all at once, or in sequence."`
	BackupLine   string        `key:"backup_line" format:"name" doc:"Another line, by which every second attempt is dialled."`
	EarlyMedia   bool          `key:"early_media" default:"false" doc:"Take early media for an answer, on a line that never signals one."`
	AgainAfter   time.Duration `key:"again_after" default:"0s" range:"0s..1h" doc:"Repeat the voice calls, up to 3 times, if no callback comes in this time; 0s never does."`
	Silent       bool          `key:"silent" default:"false" doc:"The button plays and rings nothing here, for the callback either."`
	Event        int           `key:"event" default:"120" range:"100..999" doc:"The button's Contact ID event code; 120 is panic."`
}

// Then is what follows the last repeat of a report.
type Then string

// The ends of a report.
const (
	ThenConnect Then = "connect"
	ThenHangUp  Then = "hangup"
)

// Choices lists the ends of a report.
func (Then) Choices() []string { return choices(ThenConnect, ThenHangUp) }

// Order is how a report's destinations are started.
type Order string

// The orders.
const (
	OrderTogether Order = "together"
	OrderSequence Order = "sequence"
)

// Choices lists the orders.
func (Order) Choices() []string { return choices(OrderTogether, OrderSequence) }

// Select returns the named destinations in that order, or all of them for no
// names. To is the first of all, under the name "to".
func (p *Report) Select(names []string) (selected []Destination) {
	all := p.Destinations
	if len(p.To) > 0 {
		all = slices.Concat([]Destination{{Name: toDestination, Call: p.To, Confirm: new(p.Confirm)}}, all)
	}
	if len(names) == 0 {
		return all
	}
	for _, name := range names {
		if i := slices.IndexFunc(all, func(d Destination) bool { return d.Name == name }); i >= 0 {
			selected = append(selected, all[i])
		}
	}
	return selected
}

func (p *Report) finish(r *reader, path string, strategy Strategy) {
	if p.Then == "" {
		p.Then = ThenHangUp
		if strategy == StrategyDirect {
			p.Then = ThenConnect
		}
	}
	checkDestinations(r, path+".destinations", p.Destinations)
	for i := range p.Destinations {
		d := &p.Destinations[i]
		d.Confirm = cmp.Or(d.Confirm, new(p.Confirm))
	}
	spoken := slices.ContainsFunc(p.Select(nil), Destination.Voice)
	if spoken && p.Message == "" && p.Text == "" && !r.failed(path+".text") {
		r.fail(path+".message", "is required with report.to or another voice call: name a WAV file, or give text")
	}
	if p.Confirm && !spoken {
		r.fail(path+".confirm", "needs a listener: set report.to, or add a destination that hears the message")
	}
	p.Audio = r.audio(path, p.Message, p.Text, spoken || len(p.Destinations) == 0) // a rehearsal speaks too
	if p.AgainAfter > 0 && p.AgainAfter < 10*time.Second {
		r.fail(path+".again_after", "leaves the centre no time to call back: use 10s or more, or 0s for never")
	}
}

// finishReports checks what reports need from the rest of the file.
func (c *Config) finishReports(r *reader) {
	lines := make(map[string]bool, len(c.Lines))
	for _, line := range c.Lines {
		lines[line.Name] = true
	}
	for i, line := range c.Lines {
		p, path := line.Emergency.Report, index("lines", i)+".emergency.report"
		if p == nil {
			continue
		}
		if p.BackupLine != "" && (p.BackupLine == line.Name || !lines[p.BackupLine]) {
			r.fail(path+".backup_line", "must name another line of this file")
		}
		for j, d := range p.Destinations {
			if len(d.Mail) > 0 && c.Mail == nil {
				r.fail(index(path+".destinations", j)+".mail", "needs a server: add the top-level mail section")
			}
		}
	}
}

// audio returns the file of the section at path, or else its text if that will be spoken.
func (r *reader) audio(path, file, text string, spoken bool) media.Clip {
	if file == "" {
		if text == "" || !spoken {
			return nil
		}
		return r.speak(path+".text", text, "")
	}
	if r.clips[file] == nil {
		clip, err := readClip(file)
		if err != nil {
			r.fail(path+".message", "cannot play %s: %v", file, withoutPath(err))
		}
		r.clips[file] = clip
	}
	return r.clips[file]
}

func readClip(path string) (media.Clip, error) {
	return speech.ReadRecording(os.DirFS(filepath.Dir(path)), filepath.Base(path))
}
