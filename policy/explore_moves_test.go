package policy

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// move is one line of a transcript. Its text is a pattern, in which P stands
// for a phone, C for a call, D for the phone's other call, R for a report and
// T for a time.
type move struct {
	text   string
	side   int
	phone  string
	call   CallID
	other  CallID
	report ReportID
	time   time.Duration
}

func (m move) fill() string {
	return strings.NewReplacer(
		"P", m.phone, "C", fmt.Sprint(m.call), "D", fmt.Sprint(m.other), "R", fmt.Sprint(m.report), "T", m.time.String(),
	).Replace(m.text)
}

func (m move) String() string {
	switch {
	case m.side == 1:
		return "there " + m.fill()
	case strings.HasPrefix(m.text, "line "), strings.HasPrefix(m.text, "reload "):
		return m.text // a dial plan has capitals of its own
	}
	return m.fill()
}

func (m move) span(s *stage) time.Duration {
	if m.time != 0 {
		return m.time
	}
	return s.reader.duration(strings.TrimPrefix(m.text, "wait "))
}

// letter is a pattern of an alphabet, taken apart.
type letter struct {
	move
	verb string
	// only is the phone that it names in place of P, if it does.
	only                          string
	aside, unattended, last, with bool
}

func parseAlphabet(patterns string) (alphabet []letter) {
	for pattern := range strings.SplitSeq(patterns, ";") {
		text, there := strings.CutPrefix(strings.TrimSpace(pattern), "there ")
		words := append(strings.Fields(text), "")
		has := func(word string) bool { return slices.Contains(words, word) }
		l := letter{move{text: text}, words[0], words[1], has("aside"), has("unattended"), has("last"), has("with")}
		if there {
			l.side = 1
		}
		alphabet = append(alphabet, l)
	}
	return alphabet
}

// maxCalls keeps callers from piling up on one line, which adds states and no depth.
const maxCalls = 4

// possible appends the moves of an alphabet that could really happen in a world.
func (w *world) possible(moves []move, alphabet []letter) []move {
	for i := range alphabet {
		l := &alphabet[i]
		o, m := &w.sides[l.side].observer, l.move
		switch l.verb {
		case "wait":
			if at, _ := w.deadline(); !at.IsZero() {
				if l.only == "T" {
					m.time = at.Sub(w.now)
				}
				moves = append(moves, m)
			}
		case "call", "page", "warn":
			if len(o.calls) < maxCalls && w.routed(l) {
				moves = append(moves, m)
			}
		case "report", "expect", "rehearse", "cancel", "close-window", "reload", "restart", "restore-preferences":
			moves = append(moves, m)
		case "freed":
			for _, m.call = range o.displaced {
				moves = append(moves, m)
			}
		case "ringing", "early-media", "answered", "ended", "far-hold", "far-resume", "far-key", "refer", "played", "message-ended", "monitor", "ir":
			for _, c := range o.calls {
				if c.allows(l) {
					m.call, m.report = c.id, c.playback(l.aside).report
					moves = append(moves, m)
				}
			}
		default:
			for _, p := range o.phones {
				if l.only == "P" || l.only == p.name {
					moves = p.possible(moves, l)
				}
			}
		}
	}
	return moves
}

// routed reports whether a call would come this way. On a backup line, the
// exchange asks [Line.Share].
func (w *world) routed(l *letter) bool {
	if l.verb != "call" || !strings.Contains(l.text, "borrowed") {
		return true
	}
	own, borrowed := w.share(strings.TrimPrefix(l.only, "withheld"))
	return borrowed && own == strings.Contains(l.text, "shared")
}

// share says who is offered a call that comes on the backup line.
func (w *world) share(from string) (lender, borrower bool) {
	own, borrowers := w.sides[1].line.Share(Incoming{From: from}, []Claim{w.sides[0].line.Claim()})
	return own, len(borrowers) > 0
}

func (c *seenCall) allows(l *letter) bool {
	ringing := !c.incoming && !c.answered && c.queuedAt.IsZero() && c.kind != ExtensionCall
	switch message := c.playback(l.aside); l.verb {
	case "ringing":
		return ringing && !c.alerting && c.outside()
	case "early-media":
		return ringing && !c.earlyMedia && c.outside()
	case "answered":
		return ringing
	case "ended":
		return c.outside() && c.queuedAt.IsZero()
	case "far-hold", "far-resume":
		return c.outside() && c.answered && c.farHeld == (l.verb == "far-resume")
	case "far-key", "refer":
		return c.outside() && c.answered
	case "played":
		return message.on
	case "message-ended":
		return message.on || (!l.aside && c.scripted())
	case "monitor":
		return c.attended || (c.kind == ReportCall && (c.answered || c.earlyMedia))
	}
	return c.gated
}

func (p *seenPhone) possible(moves []move, l *letter) []move {
	m, s := l.move, p.served
	m.phone = p.name
	offered := s.Ring
	if s.Offered {
		offered = s.Waiting
	}
	var can bool
	switch sip := p.isSIP(); l.verb {
	case "plug":
		can = !p.plugged
	case "cut-off":
		can = !p.plugged && p.cutOff
	case "unplug", "lose":
		can = p.plugged
	case "lift":
		can = p.plugged && !sip && !p.offHook()
	case "hang-up":
		can = p.offHook()
	case "flash":
		can = p.lifted && !sip
	case "press":
		can = p.offHook() && (!sip || s.Call != 0)
	case "missed-keys":
		can = p.lifted && s.Tone == DialTone
	case "linger", "stall":
		can = s.CallerID && s.Ring != 0
	case "quiet":
		can = p.offHook() && !p.quiet
	case "alive":
		can = p.quiet || p.pinged
	case "dial":
		can = p.plugged && sip && s.Held == 0
	case "take":
		can, m.call = sip && offered != 0 && l.unattended == s.AutoAnswer, offered
	case "decline":
		if s.Monitor {
			offered = s.Call
		}
		can, m.call = (sip || s.Monitor) && offered != 0, offered
	case "hold":
		can, m.call = sip && p.offHook() && s.Call != 0 && p.heldLeg == 0, s.Call
	case "resume":
		can, m.call = p.onHold(), s.Call
	case "release":
		if can, m.call = sip && s.Held != 0, s.Held; can && s.Call != 0 {
			moves, m.call = append(moves, m), s.Call
		}
	case "transfer":
		can, m.call, m.other = sip && p.lifted && s.Call != 0 && (!l.with || s.Held != 0), s.Call, s.Held
	default:
		panic("the explorer knows no event " + l.verb)
	}
	if can {
		moves = append(moves, m)
	}
	return moves
}
