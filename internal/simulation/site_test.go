package simulation

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/report"
	"github.com/ata/ata/media"
)

const (
	// These addresses and numbers exist only in memory.
	adapterAddr = "127.0.0.1:5060"
	centreAddr  = "127.0.0.2:5060"
	deskAddr    = "127.0.0.3:5060"

	lobbyNumber, flatNumber, officeNumber = "0355550100", "0355550101", "0355550102"

	fireBrigade, police = "119", "110"
	// Nobody ever asks for the coast guard, though a shop's number holds its digits.
	coastGuard, shop    = "118", "0355501185"
	relative, neighbour = "09055550111", "09055550122"
	stranger, tester    = "0355550142", "2001"

	password        = "correct horse"
	window          = 45 * time.Second
	rehearsalWindow = 5 * time.Minute
	messageFrames   = 20
)

func isEmergency(number string) bool {
	return number == fireBrigade || number == police || number == coastGuard
}

// line is a line of the adapter, as its owner knows it.
type line struct {
	name, number string
	phones       []telephone
	triggers     []*trigger
	destinations []destination
	window       windowModel
	// called holds the numbers that the line has surely called for help, and the
	// line by which it last did so.
	called map[string]*line
}

func (l *line) reportingSince(t time.Time) bool {
	return slices.ContainsFunc(l.triggers, func(each *trigger) bool { return each.activeAt.After(t) })
}

// askedSince reports whether a person has wanted an emergency number since a time.
func (l *line) askedSince(t time.Time) bool {
	return slices.ContainsFunc(l.phones, func(p telephone) bool { return p.state().asking || p.state().askedAt.After(t) })
}

type destination struct {
	name    string
	numbers []string
	confirm bool
}

// trigger is a button or a sensor, with a message of its own.
type trigger struct {
	line    *line
	name    string
	kind    config.SensorKind
	silent  bool
	message sound
	// activeAt is when it was last known to have a report in hand.
	activeAt time.Time
}

// site is what stays the same throughout a story.
type site struct {
	lobby *line
	// In some stories the flat is a second line, and both may borrow the office's.
	flat, office *line
	lines        []*line
	registers    bool
	hotline      string // the red phone's
	warm         bool
}

// settings are those in force that a promise depends on.
type settings struct {
	handsFree  map[sound]bool // by room
	autoAnswer bool
	ringOthers bool
	backup     bool
}

func (w *world) chooseSite() {
	lobby := &line{name: "lobby", number: lobbyNumber, called: map[string]*line{}}
	to := pick(w, []string{fireBrigade}, []string{fireBrigade}, []string{relative, fireBrigade}, []string{police, fireBrigade}, []string{relative})
	lobby.destinations = []destination{{"to", to, w.chance(0.2)}}
	if w.chance(0.5) {
		lobby.destinations = append(lobby.destinations, destination{"neighbour", []string{neighbour}, w.chance(0.3)})
	}
	lobby.triggers = []*trigger{
		{line: lobby, name: report.Button, kind: config.SensorPerson, silent: w.chance(0.15), message: buttonMessage},
		{line: lobby, name: "pendant", kind: config.SensorPerson, silent: true, message: pendantMessage},
		{line: lobby, name: "smoke", kind: config.SensorFire, message: smokeMessage},
		{line: lobby, name: "door", kind: config.SensorOther, silent: w.chance(0.7), message: doorMessage},
	}
	w.site = site{lobby: lobby, lines: []*line{lobby}, registers: w.chance(0.4), hotline: pick(w, "", "", fireBrigade, to[0]), warm: w.chance(0.3)}
	if w.chance(0.35) {
		w.flat = &line{name: "flat", number: flatNumber, called: map[string]*line{}}
		w.flat.destinations = []destination{{"to", []string{pick(w, police, fireBrigade)}, false}}
		w.flat.triggers = []*trigger{{line: w.flat, name: report.Button, kind: config.SensorPerson, message: flatMessage}}
		w.office = &line{name: "office", number: officeNumber}
		w.lines = append(w.lines, w.flat, w.office)
	}
}

// chooseSettings draws all that a reload may change.
func (w *world) chooseSettings() {
	w.settings = settings{
		handsFree:  map[sound]bool{hallRoom: w.chance(0.5), deskRoom: w.chance(0.3)},
		autoAnswer: w.chance(0.3), ringOthers: w.chance(0.5), backup: len(w.lines) > 1 && w.chance(0.85),
	}
	lines := []string{w.lobbyText()}
	if slices.Contains(w.lines, w.flat) {
		lines = append(lines, fmt.Sprintf("%s, ports: [{name: flat}],\n  emergency: {report: {to: %q, message: %d.wav, repeats: 1, backup_line: %s}, callback: {window: %v}}",
			w.accountText(w.flat), w.flat.destinations[0].numbers[0], flatMessage, w.office.name, window))
	}
	if slices.Contains(w.lines, w.office) {
		lines = append(lines, w.accountText(w.office)+", ports: [{name: office}]")
	}
	text := "lines: [{" + strings.Join(lines, "},\n {") + "}]"
	w.note("%s", text)
	cfg := w.files.parse(w, text)
	cfg.Quake = w.files.quake
	if w.chance(0.4) {
		w.note("the lobby has an answering machine")
		cfg.Lines[0].Voicemail = w.files.voicemail
	}
	w.box.config = cfg
}

// accountText draws an expires, which replaces the line's account if it is new.
func (w *world) accountText(l *line) string {
	login := "register: false"
	if w.registers {
		login = "password: " + password
	}
	return fmt.Sprintf("name: %s, number: %q, server: %q, %s, keepalive: 0s, session_timer: 0s, channels: %d, expires: %s",
		l.name, l.number, centreAddr, login, pick(w, 1, 2, 3), pick(w, "2m", "2m", "5m"))
}

func (w *world) lobbyText() string {
	s, red := w.settings, ""
	if w.hotline != "" {
		red = fmt.Sprintf(", hotline: %q%s", w.hotline, when(w.warm, ", hotline_delay: 2s"))
	}
	ports := fmt.Sprintf("%s{name: red, role: dedicated%s}, {name: hall, caller_id: %t, hands_free: %t, hands_free_gain: 0},\n"+
		"  {name: desk, type: sip, password: %s, auto_answer: %t, hands_free: %t, hands_free_gain: 0}",
		pick(w, "", "{name: spare}, "), red, w.hall.callerID, s.handsFree[hallRoom], password, s.autoAnswer, s.handsFree[deskRoom])
	main := w.lobby.destinations[0]
	button := fmt.Sprintf(`to: ["%s"], confirm: %t, message: %d.wav, silent: %t, repeats: %d, then: %s, order: %s`, strings.Join(main.numbers, `", "`),
		main.confirm, buttonMessage, w.lobby.triggers[0].silent, pick(w, 1, 2), pick(w, "connect", "hangup"), pick(w, "together", "together", "sequence"))
	for _, d := range w.lobby.destinations[1:] {
		button += fmt.Sprintf(", destinations: [{name: %s, call: %q, confirm: %t}]", d.name, d.numbers[0], d.confirm)
	}
	if s.backup {
		button += ", backup_line: " + w.office.name
	}
	var sensors []string
	for _, t := range w.lobby.triggers[1:] {
		sensors = append(sensors, fmt.Sprintf("{name: %s, kind: %s, silent: %t, message: %d.wav, hold: 0s}", t.name, t.kind, t.silent, t.message))
	}
	callback := fmt.Sprintf("window: %v, strategy: %s, connect: %s%s", window,
		pick(w, "direct", "direct", "direct", "fast", "display", "wait"), pick(w, "all", "first"), when(!s.ringOthers, ", ring_others: 0s"))
	return fmt.Sprintf("%s,\n  ports: [%s],\n  emergency: {report: {%s},\n  sensors: [%s],\n  callback: {%s}}",
		w.accountText(w.lobby), ports, button, strings.Join(sensors, ", "), callback)
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// files is what all stories share: the recordings, and the sections whose phrases are slow to load.
type files struct {
	dir       string
	quake     *config.Quake
	voicemail *config.Voicemail
}

func writeFiles(t *testing.T) *files {
	f := &files{dir: t.TempDir()}
	recordings := map[string][]int16{"notice.wav": make([]int16, media.SampleRate)}
	audiocheck.Tone(600).Fill(recordings["notice.wav"])
	for s := buttonMessage; s <= flatMessage; s++ {
		recordings[fmt.Sprint(s, ".wav")] = slices.Repeat(soundFrames[s][:], messageFrames)
	}
	for name, samples := range recordings {
		var wav bytes.Buffer
		check(t, media.WriteWAV(&wav, samples))
		check(t, os.WriteFile(filepath.Join(f.dir, name), wav.Bytes(), 0o600))
	}
	cfg, err := config.Parse(fmt.Appendf(nil, `
quake: {area: 東京都２３区, ring_for: 10s, hold: 20s}
lines: [{name: lobby, number: %q, server: %q, voicemail: {rings: 1, greeting: notice.wav, max_length: 5s}}]`, lobbyNumber, centreAddr), f.dir)
	check(t, err)
	f.quake, f.voicemail = cfg.Quake, cfg.Lines[0].Voicemail
	return f
}

func (f *files) parse(w *world, lines string) *config.Config {
	cfg, err := config.Parse(fmt.Appendf(nil, `
sip: {listen: %q}
http: {token: of-no-use-without-http-0123456789}
paging: {ring_for: 8s, limit: 15s}
%s`, adapterAddr, lines), f.dir)
	w.must(err)
	return cfg
}
