package demo

import (
	"fmt"
	"io"

	"github.com/ata/ata/policy"
)

const introduction = `A fire is reported to 119, and the emergency centre calls back while a person
still holds the handset. It all runs in this process, over loopback sockets:
no call leaves this machine.

  centre   a stand-in emergency centre, speaking SIP and RTP
  adapter  ata, as "ata serve" runs it
  red      the dedicated emergency phone, with the report button
  desk     a caller-ID phone on the same line, left on hook

On a Japanese line with caller ID, a call arrives as two kinds of ring:

  CAR      a short ring: "answer silently, take the number by modem, hang up"
  IR       the real ring, which follows; only answering this connects the call
`

// Narrator puts a run into words for a newcomer.
type Narrator struct {
	Out      io.Writer
	Strategy policy.Strategy
	part     Part
}

// Entry prints a line of the timeline, after any introduction that it needs.
func (n *Narrator) Entry(e Entry) {
	if n.part == "" {
		fmt.Fprint(n.Out, introduction)
	}
	if e.Part != n.part {
		n.part = e.Part
		fmt.Fprintf(n.Out, "\n%s\n", n.heading())
	}
	fmt.Fprintf(n.Out, "%6.2f s  %-8s  %s\n", e.At, e.Who, e.What)
}

func (n *Narrator) heading() string {
	switch n.part {
	case Report:
		return "1. The report"
	case Callback:
		return fmt.Sprintf("2. The callback (%s: %s)", n.Strategy, explain(n.Strategy))
	}
	return "3. The same callback on a conventional line, without ata (simulated time)"
}

func explain(strategy policy.Strategy) string {
	switch strategy {
	case policy.Fast:
		return "a built-in terminal answers CAR; connect on IR"
	case policy.Display:
		return "the desk phone answers CAR; connect on its IR"
	case policy.Wait:
		return "let CAR time out; connect on the IR after it"
	}
	return "connect the lifted handset at once"
}

// Conclude sums up a run that passed.
func (n *Narrator) Conclude(r Result) {
	fmt.Fprintf(n.Out, "\nWith ata:     answered in %s, audio verified both ways, caller ID %s.\n", readable(r.AnswerMillis), r.CallerID)
	fmt.Fprintf(n.Out, "Without ata:  never answered, failed after %.1f s.\n", r.Conventional.FailedAt)
}

func readable(millis float64) string {
	if millis < 1000 {
		return fmt.Sprintf("%.1f ms", millis)
	}
	return fmt.Sprintf("%.2f s", millis/1000)
}
