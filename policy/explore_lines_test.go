package policy

// exploredLine is a line, the transcripts from which its search starts, and the
// moves that it tries. All are in the words of testdata, with semicolons between
// lines. A phone whose name begins with "sip" is a SIP phone, and a real report has an ID.
type exploredLine struct {
	name, setup string
	starts      []string
	alphabet    string
}

const (
	// reported leaves the window open and the line idle.
	reported = "report 119 id:1; answered 1; message-ended 1"
	// hook is part of most alphabets.
	hook = "lift P; hang-up P; wait T; "
)

var exploredLines = []exploredLine{
	{
		name:   "alarm",
		setup:  "line red:dedicated desk:caller-id fax:no-callbacks",
		starts: []string{"", reported, reported + "; lift red; call 119", "lift fax; press fax 119; answered 1", reported + "; call withheld"},
		alphabet: hook + `flash P; hang-up P 1s; press P 119; linger P; stall P; quiet P; alive P; unplug P; lose red 3s; plug P;
			call 119; call withheld; report 119 id:1; answered C; ended C; message-ended C; close-window`,
	},
	{
		name:  "relatives",
		setup: "line red:dedicated desk report-to=119,0355550160",
		starts: []string{
			"report 119 id:1; report 0355550160 id:2 secondary",
			"report 0355550160,119 id:1; ended 1",
			reported + "; report 0355550160 id:2 secondary; answered 2; message-ended 2; lift red",
		},
		alphabet: hook + `answered C; ended C; flash P; press P 119; press red 0355550160#; alive P; message-ended C;
			call 119; call withheld; call 0355550160; report 0355550161 id:3 secondary sensor; cancel 2`,
	},
	{
		name:  "delivery",
		setup: "line red:dedicated channels=1",
		starts: []string{
			"report 119 id:1 sensor; answered 1", "report 119,110 id:1 confirm; answered 1", "report 119 id:1 early-answer",
			"report 0355550160 id:1 needs-ack", "lift red; report 119 id:1; answered 1; message-ended 1",
		},
		alphabet: hook + `answered C; ended C; ringing C; early-media C; played C id:R; played C id:R last; message-ended C; message-ended C failed;
			message-ended C aside; far-hold C; far-resume C; far-key C; press P 5; call 119;
			report 119 id:2 fire again; report 119 id:3 supersedes:1 then-hangup; cancel`,
	},
	{
		name:  "pages",
		setup: "line sip1 sip2:auto-answer desk",
		starts: []string{
			"", reported, reported + "; page sip1 auto-answer; take sip1 2 unattended", "warn sip1,desk auto-answer; take sip1 1 unattended",
			reported + "; call 119; take sip2 2 unattended",
		},
		alphabet: hook + `take P C; take P C unattended; decline P C; press P 1; press desk 119; page sip1,desk auto-answer; warn sip1,desk auto-answer;
			message-ended C; ended C; call 119; call withheld; expect; reload sip1 sip2 desk`,
	},
	{
		name:  "sip",
		setup: "line sip1:call-waiting extension=11 sip2 extension=12 channels=3 trust-priority=true from=0355550190",
		starts: []string{
			"dial sip1 0355550123; answered 1", reported + "; dial sip1 0355550123; answered 2; hold sip1 2",
			"dial sip1 119; answered 1", reported + "; call 119; take sip1 2",
		},
		alphabet: `answered C; ended C; wait T; hang-up P; dial P 119; dial P 0355550124; dial sip1 12; take P C; decline P C; hold P C; resume P C; release P C;
			transfer P C to 119; transfer P C to 0355550125; transfer P C with D; refer C 119; quiet P; alive P;
			call 0355550190; call withheld priority; call withheld`,
	},
	{
		name:  "silence",
		setup: "line red:dedicated hall:hands-free",
		starts: []string{
			"", "report 0355550160 id:1 silent; answered 1; monitor 1", "report 119 id:1 silent early-answer",
			"lift red; press red 119; answered 1; hang-up red",
		},
		alphabet: hook + `answered C; ended C; early-media C; message-ended C; monitor C; monitor C speaker only; decline P C; press red 119;
			expect silent person; expect silent; expect person; expect silent sensor; expect sensor; expect fire; expect silent again; report 0355550160 id:2 supersedes:1;
			call 119; call withheld remote; warn hall; reload red:dedicated hall; reload red:dedicated hall:hands-free`,
	},
	{
		name:   "rehearsal",
		setup:  "line red:dedicated hotline=119 desk hotline=0355550123 hotline-delay=3s channels=1 window=2m",
		starts: []string{"", "rehearse 2001", "rehearse 2001; answered 1", "lift red; answered 1; hang-up red"},
		alphabet: hook + `answered C; ended C; freed C; flash P; press P 119; message-ended C; refer C 119; rehearse; rehearse 2001; rehearse 119;
			report 119 id:1; call 2001; call 119; call withheld; close-window`,
	},
	{
		name:     "keys",
		setup:    "line desk region=au prefix=0 plan=(0[2-9]xxxxxxxx|12)",
		starts:   []string{"lift desk", "expect; lift desk; wait 20s", "page desk; lift desk", "lift desk; press desk 0355; wait 4s"},
		alphabet: hook + `flash P; press P 0; press P 1; press P 2; press P #; wait 1200ms; wait 4600ms; answered C; ended C; call withheld; call 000`,
	},
	{
		name:  "features",
		setup: "line desk:call-waiting,withhold den:do-not-disturb region=us local-codes=true features=*98 forward-busy=2025550123 forward-no-answer=2025550124 accept=marked",
		starts: []string{
			"", "lift desk; press desk 2025550125#; answered 1; flash desk", "expect; call 2025550126; lift desk",
		},
		alphabet: hook + `answered C; ended C; ringing C; flash P; press P 9911; press desk 2025550127#; press desk *98#; press desk *72911#; press desk *78#;
			message-ended C; call 911; call 2025550126; call 2025550126 machine; call 2025550126 phones-only; restore-preferences 911 desk;
			reload desk den region=us forward-always=2025550128`,
	},
	{
		name:   "strategies",
		setup:  "line red:dedicated desk:caller-id hall strategy=display connect=first ring-others=5s",
		starts: []string{reported, reported + "; lift red; lift hall", "lift hall; press hall 119; answered 1; ended 1"},
		alphabet: hook + `ir C; linger P; stall P; missed-keys P; flash P; hang-up P 1s; unplug P; plug P; alive P; quiet P; call 119; call withheld; ended C;
			reload red:dedicated desk:caller-id strategy=fast; reload red:dedicated desk:caller-id hall strategy=wait`,
	},
	{
		name:   "restart",
		setup:  "line desk sip1 region=uk",
		starts: []string{"lift desk; press desk 999; answered 1", "lift desk; press desk 999; restart", "expect silent", "dial sip1 +44999"},
		alphabet: hook + `restart; cut-off P 999; plug P; unplug P; press desk 999; take P C; answered C; ended C; message-ended C;
			call 999; call withheld; report 999 id:1; wait 11s`,
	},
	{
		name:  "pool",
		setup: "line desk channels=2 reserved=1 busy-on-lift=true; neighbour sip1 channels=2 reserved=1",
		starts: []string{
			"", "there dial sip1 0355550123; there answered 1", "report 0355550160 id:1; there report 0355550161 id:1 secondary",
			reported + "; call withheld; there dial sip1 119",
		},
		alphabet: hook + `answered C; ended C; freed C; flash P; press P 119; message-ended C; report 119 id:2; call withheld;
			there dial P 119; there dial P 0355550123; there hang-up P; there ended C; there freed C; there answered C; there rehearse 2001`,
	},
	{
		name:     "no-preempt",
		setup:    "line desk hall channels=1 preempt=false",
		starts:   []string{"", "lift hall; press hall 0355550123#; answered 1"},
		alphabet: hook + `answered C; ended C; ringing C; freed C; flash P; press P 119; press P 0355550123#; message-ended C; report 119 id:1; report 0355550160 id:2; call 119`,
	},
	{
		name:   "backup",
		setup:  "line red:dedicated backup-prefix=0; neighbour desk channels=1 prefix=0",
		starts: []string{"report 119 id:1; ended 1", "report 119 id:1 backup-first; answered 1; message-ended 1; lift red", "there lift desk; there press desk 0355550123#"},
		alphabet: hook + `answered C; ended C; flash P; message-ended C; report 119 id:1 backup-first; report 0355550160 id:2 secondary backup-first;
			call 119 borrowed; call withheld borrowed shared; call withheld; reload red:dedicated; close-window;
			there lift P; there hang-up P; there press P 119; there ended C`,
	},
}
