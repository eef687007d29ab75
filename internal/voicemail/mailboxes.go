package voicemail

import (
	"cmp"
	"maps"
	"slices"
)

// Mailbox counts a line's messages.
type Mailbox struct {
	Line     string `json:"line"`
	Messages int    `json:"messages"`
	Unheard  int    `json:"unheard"`
}

// Mailboxes lists, by name, the lines that have a machine.
func (m *Machine) Mailboxes() []Mailbox {
	m.mu.Lock()
	lines := slices.Collect(maps.Keys(m.boxes))
	m.mu.Unlock()

	all := []Mailbox{}
	for _, line := range lines {
		b, s := m.find(line)
		if s == nil {
			continue
		}
		box := Mailbox{Line: cmp.Or(s.Name, line)}
		for _, message := range b.Messages() {
			box.Messages++
			if !message.Heard {
				box.Unheard++
			}
		}
		all = append(all, box)
	}
	slices.SortFunc(all, func(a, b Mailbox) int { return cmp.Compare(a.Line, b.Line) })
	return all
}
