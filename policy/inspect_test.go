package policy

import (
	"fmt"
	"strings"
)

// show writes down what no action tells: "window" as it would be stored, or the
// next "deadline".
func (s *script) show(what string) {
	switch at, due := s.line.Deadline(); {
	case what == "window":
		w := s.line.window.Window
		fmt.Fprintf(&s.out, "    marks [%s], dialled %v, callers %v, backup %v, by sensor %v\n",
			s.describeMarks(w.Marks), w.Dialled, w.Callers, w.Backup, w.BySensor)
	case what != "deadline":
		s.t.Fatalf("cannot show %q", what)
	case due:
		fmt.Fprintf(&s.out, "    in %v\n", at.Sub(s.now))
	default:
		s.out.WriteString("    none\n")
	}
}

func (s *script) describeMarks(marks []Mark) string {
	var parts []string
	for _, m := range marks {
		text := fmt.Sprintf("%s rank %d", m.Number, m.Rank)
		if m.Backup {
			text += " by backup"
		}
		if !m.Until.IsZero() {
			text += fmt.Sprint(" for ", m.Until.Sub(s.now))
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, "; ")
}
