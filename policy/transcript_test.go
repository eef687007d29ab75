package policy

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/dialling"
)

var update = flag.Bool("update", false, "rewrite the transcripts' results")

// TestTranscripts replays testdata/*.txt. A line at the margin is something
// that happens, and the indented lines below it are what the policy did about
// it. "line" starts a fresh line with the phones and settings that it lists.
func TestTranscripts(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.txt")
	if len(files) == 0 {
		t.Fatal("no transcripts")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			want, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			got := replay(t, string(want))
			if *update {
				if err := os.WriteFile(file, []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
				return
			}
			wantLines := strings.Split(strings.ReplaceAll(string(want), "\r\n", "\n"), "\n")
			for i, line := range strings.Split(got, "\n") {
				if i >= len(wantLines) || line != wantLines[i] {
					t.Fatalf("%s:%d: got %q; run with -update and read the diff", file, i+1, line)
				}
			}
		})
	}
}

var epoch = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

// script is a line under test and the transcript so far.
type script struct {
	t      *testing.T
	line   *Line
	config Config
	now    time.Time
	out    strings.Builder
	// responsive lists the phones that answer every ping at once.
	responsive []string
	neighbourhood
}

func replay(t *testing.T, text string) string {
	s := &script{t: t}
	for line := range strings.Lines(text) {
		line = strings.TrimRight(line, "\r\n")
		if strings.HasPrefix(line, " ") {
			continue
		}
		s.out.WriteString(line + "\n")
		if words := strings.Fields(line); len(words) > 0 && words[0] != "#" {
			s.run(words)
		}
	}
	return s.out.String()
}

func (s *script) run(words []string) {
	switch words[0] {
	case "line":
		s.responsive = nil
		s.start(words[1:])
	case "neighbour":
		s.addNeighbour(words[1:])
	case "there":
		s.there(func() { s.run(words[1:]) })
	case "reload":
		s.config = s.join(s.configure(words[1:]))
		s.step(Reconfigure{s.config}, "")
	case "restart": // with the window as it was stored
		window := s.line.window.Window
		s.neighbourhood = neighbourhood{}
		s.line = New(s.join(s.config))
		s.step(Restore{window}, "")
	case "responsive":
		s.responsive = append(s.responsive, words[1])
	case "show":
		s.show(words[1])
	case "wait":
		s.wait(s.duration(words[1]))
	case "press":
		for _, key := range []byte(words[2]) {
			s.step(Pressed{words[1], key}, "")
		}
	default:
		s.step(s.event(words[0], append(words[1:], "", "", "")), "")
	}
}

func (s *script) event(verb string, args []string) Event {
	call := callID(args[0])
	events := map[string]Event{
		"plug": Plugged{args[0]}, "unplug": Unplugged{Phone: args[0]},
		"lift": Lifted{args[0]}, "missed-keys": MissedKeys{args[0]}, "flash": Flashed{args[0]},
		"linger": Lingered{args[0]}, "stall": Stalled{args[0]},
		"ringing": Progress{Call: call}, "early-media": Progress{call, true},
		"answered": Answered{call}, "ended": Ended{call},
		"freed": Freed{call}, "monitor": Monitor{call, args[1] == "speaker", slices.Contains(args, "only")},
		"message-ended": MessageEnded{call, slices.Contains(args, "failed"), slices.Contains(args, "aside")}, "ir": RingHeard{call},
		"played": Played{call, reportEvent(args).ID, slices.Contains(args, "last")}, "far-key": FarKey{call},
		"far-hold": FarHeld{call, true}, "far-resume": FarHeld{call, false}, "refer": Referred{call, args[1]},
		"quiet": PhoneQuiet{args[0], true}, "alive": PhoneQuiet{args[0], false}, "cut-off": CutOff{args[0], args[1]},
		"hold": PhoneHeld{args[0], callID(args[1]), true}, "resume": PhoneHeld{args[0], callID(args[1]), false},
		"expect":   Expect{reportEvent(args).Silent, reportEvent(args).Trigger, reportEvent(args).Again},
		"report":   reportEvent(args),
		"rehearse": Rehearse{To: args[0], Connect: true},
		"cancel":   CancelReport{ReportID(call)}, "close-window": CloseWindow{},
	}
	if event, ok := events[verb]; ok {
		return event
	}
	switch verb {
	case "hang-up":
		if args[1] == "" {
			return HungUp{Phone: args[0]}
		}
		return HungUp{args[0], s.duration(args[1])}
	case "lose": // unplugged, after some time in which to return
		return Unplugged{args[0], s.duration(args[1])}
	case "restore-preferences":
		return RestorePreferences{Preferences{ForwardTo: args[0], DoNotDisturb: strings.Fields(args[1])}}
	case "dial":
		return Dialled{args[0], args[1]}
	case "take":
		return Took{args[0], callID(args[1]), args[2] == "unattended"}
	case "decline":
		return Declined{args[0], callID(args[1])}
	case "release":
		return Released{args[0], callID(args[1])}
	case "transfer":
		if args[2] == "with" {
			return Transferred{Phone: args[0], Call: callID(args[1]), With: callID(args[3]), To: args[4]}
		}
		return Transferred{Phone: args[0], Call: callID(args[1]), To: args[3]}
	case "call":
		from := strings.TrimPrefix(args[0], "withheld")
		attendants := map[string]*Attendant{"machine": {After: 15 * time.Second}, "remote": {After: 15 * time.Second, Discreet: true}}
		return Incoming{
			Call: s.line.NewCallID(), From: from, ClaimsCallback: args[1] == "priority", Attendant: attendants[args[1]],
			PhonesOnly: slices.Contains(args, "phones-only"), Borrowed: slices.Contains(args, "borrowed"), Shared: slices.Contains(args, "shared"),
		}
	case "page", "warn":
		e := Summon{For: 30 * time.Second, Warning: verb == "warn", AutoAnswer: args[1] == "auto-answer"}
		if args[1] == "unlimited" {
			e.For = 0
		}
		for name := range strings.SplitSeq(args[0], ",") {
			e.Stations = append(e.Stations, Station{name, s.line.NewCallID()})
		}
		return e
	case "restore":
		return Restore{Window{Until: s.now.Add(s.duration(args[0])), Dialled: args[1:2], Callers: args[2:3], Rehearsal: args[2] == "rehearsal"}}
	}
	s.t.Fatalf("unknown event %q", verb)
	return nil
}

// reportEvent reads numbers and then traits, such as "id:2 silent".
func reportEvent(args []string) Report {
	has := func(trait string) bool { return slices.Contains(args, trait) }
	e := Report{
		To: strings.Split(args[0], ","), Connect: !has("then-hangup"), NeedsAck: has("needs-ack"),
		Secondary: has("secondary"), Silent: has("silent"), EarlyAnswer: has("early-answer"),
		Confirm: has("confirm"), Again: has("again"), BackupFirst: has("backup-first"),
	}
	for _, trait := range args {
		switch key, value, _ := strings.Cut(trait, ":"); key {
		case "id":
			e.ID = ReportID(callID(value))
		case "person":
			e.Trigger = ByPerson
		case "sensor":
			e.Trigger = BySensor
		case "fire":
			e.Trigger = ByFireSensor
		case "supersedes":
			e.Supersedes = ReportID(callID(value))
		}
	}
	return e
}

func callID(text string) CallID {
	number, _ := strconv.Atoi(text)
	return CallID(number)
}

func testConfig() Config {
	return Config{
		Channels:  2,
		Numbering: Numbering{Region: "jp", Emergency: []string{"119", "110", "118"}, Withhold: "184", Present: "186", Services: []string{"*11"}},
		Callback:  CallbackRules{Window: 30 * time.Minute, RingOthers: 30 * time.Second},
	}
}

func (s *script) start(words []string) {
	s.neighbourhood, s.now = neighbourhood{}, epoch
	s.open(words)
}

func (s *script) open(words []string) {
	s.config = s.join(s.configure(words))
	s.line = New(s.config)
	for _, p := range s.config.Phones {
		s.step(Plugged{p.Name}, "")
	}
}

func (s *script) configure(words []string) Config {
	config := testConfig()
	for _, word := range words {
		if key, value, ok := strings.Cut(word, "="); ok {
			s.set(&config, key, value)
			continue
		}
		name, traits, _ := strings.Cut(word, ":")
		config.Phones = append(config.Phones, Phone{
			Name:        name,
			Dedicated:   strings.Contains(traits, "dedicated"),
			CallerID:    strings.Contains(traits, "caller-id"),
			NoCallbacks: strings.Contains(traits, "no-callbacks"),
			CallWaiting: strings.Contains(traits, "call-waiting"), DoNotDisturb: strings.Contains(traits, "do-not-disturb"),
			HandsFree: strings.Contains(traits, "hands-free"), Withhold: strings.Contains(traits, "withhold"),
			AutoAnswer: strings.Contains(traits, "auto-answer"),
		})
	}
	return config
}

func (s *script) set(config *Config, key, value string) {
	switch key {
	case "region":
		c := dialling.Of(value)
		config.Numbering.Region, config.Numbering.Emergency = value, c.Emergency
		config.Numbering.Withhold, config.Numbering.Present = c.Withhold, c.Present
	case "window":
		config.Callback.Window = s.duration(value)
	case "ring-others":
		config.Callback.RingOthers = s.duration(value)
	case "channels":
		config.Channels, _ = strconv.Atoi(value)
	case "reserved":
		config.Reserved, _ = strconv.Atoi(value)
	case "preempt":
		config.NoPreempt = value == "false"
	case "busy-on-lift":
		config.BusyOnLift = value == "true"
	case "backup-prefix":
		config.Backup = &Backup{Pool: new(Pool), Prefix: value}
	case "prefix":
		config.Numbering.Prefix = value
	case "features":
		config.Numbering.Features = strings.Split(value, ",")
	case "report-to":
		config.Numbering.ReportTo = strings.Split(value, ",")
	case "strategy":
		config.Callback.Strategy = Strategy(value)
	case "from":
		config.Callback.From = strings.Split(value, ",")
	case "accept":
		config.Callback.MarkedOnly = value == "marked"
	case "trust-priority":
		config.Callback.TrustPriority = value == "true"
	case "connect":
		config.Callback.FirstOnly = value == "first"
	case "plan":
		var err error
		if config.Plan, err = ParseDialPlan(value); err != nil {
			s.t.Fatal(err)
		}
	case "local-codes":
		config.LocalCodes = value == "true"
	case "forward-always":
		config.Forward.Always = value
	case "forward-busy":
		config.Forward.Busy = value
	case "forward-no-answer":
		config.Forward.NoAnswer, config.Forward.After = value, 20*time.Second
	case "extension": // this and the next two describe the phone before them
		config.Phones[len(config.Phones)-1].Extension = value
	case "hotline":
		config.Phones[len(config.Phones)-1].Hotline = value
	case "hotline-delay":
		config.Phones[len(config.Phones)-1].HotlineDelay = s.duration(value)
	default:
		s.t.Fatalf("unknown setting %q", key)
	}
}

// wait ticks at each deadline, as the exchange does.
func (s *script) wait(d time.Duration) {
	start, end := s.now, s.now.Add(d)
	for at, where := nextDeadline(s.line, s.neighbour); !at.IsZero() && !at.After(end); at, where = nextDeadline(s.line, s.neighbour) {
		s.now = at
		s.tick(where, fmt.Sprintf("after %v: ", at.Sub(start)))
	}
	s.now = end
}

func (s *script) step(event Event, when string) {
	actions, err := s.line.Step(s.now, event)
	if err != nil {
		fmt.Fprintf(&s.out, "    refused: %v\n", err)
	}
	for _, action := range actions {
		fmt.Fprintf(&s.out, "    %s%s%s\n", when, s.place(), describe(action, s.now))
	}
	for _, action := range actions {
		if ping, ok := action.(Ping); ok && slices.Contains(s.responsive, ping.Phone) {
			s.step(PhoneQuiet{Phone: ping.Phone}, when)
		}
	}
	if s.woken {
		s.woken = false
		s.tick(1, when)
	}
}

func (s *script) duration(text string) time.Duration {
	d, err := time.ParseDuration(text)
	if err != nil {
		s.t.Fatal(err)
	}
	return d
}

func describe(action Action, now time.Time) string {
	switch a := action.(type) {
	case Serve:
		return a.Phone + ": " + describeService(a.Service)
	case PreferencesChanged:
		return fmt.Sprintf("store: forward to %q, do not disturb %v", a.ForwardTo, a.DoNotDisturb)
	case Dial:
		return fmt.Sprintf("call %d: send now", a.Call)
	case Attend:
		return fmt.Sprintf("call %d: the adapter attends", a.Call)
	case Place:
		if a.Backup {
			a.Kind += ", by the backup line"
		}
		if a.Queued {
			a.Kind += ", queued"
		}
		if a.Withheld {
			a.Kind += ", number withheld"
		}
		return fmt.Sprintf("call %d: dial %s (%s)", a.Call, a.Number, withRank(a.Kind, a.Rank))
	case Alert:
		return fmt.Sprintf("call %d: admit (%s)", a.Call, withRank(a.Kind, a.Rank))
	case Answer:
		return fmt.Sprintf("call %d: answer", a.Call)
	case End:
		return fmt.Sprintf("call %d: end (%s)", a.Call, a.Cause)
	case Bridge:
		return fmt.Sprintf("call %d: audio into call %d", a.Call, a.Into)
	case Comfort:
		return fmt.Sprintf("call %d: ringback %v", a.Call, a.On)
	case PlayMessage:
		if a.Report != 0 {
			return fmt.Sprintf("call %d: play message %d%s", a.Call, a.Report, aside(a.Aside))
		}
		return fmt.Sprintf("call %d: play the message%s", a.Call, aside(a.Aside))
	case StopMessage:
		return fmt.Sprintf("call %d: stop the message%s", a.Call, aside(a.Aside))
	case HangUp:
		return a.Phone + ": hang up"
	case Ping:
		return a.Phone + ": ping"
	case Contacted:
		return fmt.Sprintf("contact: %s, rank %d", cmp.Or(a.Number, "unnamed"), a.Rank)
	case AwaitRing:
		if a.Phone != "" {
			return fmt.Sprintf("call %d: await IR on %s", a.Call, a.Phone)
		}
		return fmt.Sprintf("call %d: await IR on the built-in line, answering CAR: %v", a.Call, a.AnswerCAR)
	case WindowChanged:
		if a.Until.IsZero() {
			return "window: closed"
		}
		silence := map[[2]bool]string{{true, false}: ", silent", {true, true}: ", silent for callbacks"}[[2]bool{a.Silent, a.BySensor}]
		return fmt.Sprintf("window: open for %v%s", a.Until.Sub(now), silence)
	case ReportChanged:
		if a.CutShort {
			a.Stage += ", ALARM, cut short"
		}
		if a.ID != 0 {
			return fmt.Sprintf("report %d: %s (%s, attempt %d)", a.ID, a.Stage, a.Number, a.Attempt)
		}
		return fmt.Sprintf("report: %s (%s, attempt %d)", a.Stage, a.Number, a.Attempt)
	case NoPhone:
		return fmt.Sprintf("call %d: ALARM, no phone", a.Call)
	case PhoneLost:
		return fmt.Sprintf("call %d: ALARM, %s is lost", a.Call, a.Phone)
	}
	return fmt.Sprintf("%#v", action)
}

func withRank(kind Kind, rank Rank) string {
	if rank.ForHelp() {
		return fmt.Sprintf("%s, rank %d", kind, rank)
	}
	return string(kind)
}

func aside(is bool) string {
	if is {
		return " to the far end alone"
	}
	return ""
}

func describeService(s Service) string {
	var parts []string
	add := func(present bool, text string) {
		if present {
			parts = append(parts, text)
		}
	}
	add(s.Ring != 0, fmt.Sprint("rings for call ", s.Ring))
	add(s.CallerID, "caller ID first")
	add(s.AutoAnswer, "asked to answer itself")
	add(s.Call != 0, fmt.Sprint("in call ", s.Call))
	add(s.Muted, "muted")
	add(s.Monitor, "monitored")
	add(s.Deaf, "speaker off")
	add(s.Reversed, "reversed")
	add(s.EarlyMedia, "early media")
	add(s.Tone != "", string(s.Tone)+" tone")
	add(s.Overlay != 0, fmt.Sprint("hears warning ", s.Overlay))
	add(s.Waiting != 0, fmt.Sprint("a flash takes call ", s.Waiting))
	add(s.Offered, "or rings for it")
	add(s.Dialling, "may dial")
	add(s.Held != 0, fmt.Sprint("holds call ", s.Held))
	add(len(parts) == 0, "quiet")
	return strings.Join(parts, ", ")
}
