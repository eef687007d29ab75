package voicemail

import (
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
	lines := slices.Sorted(maps.Keys(m.boxes))
	m.mu.Unlock()

	all := []Mailbox{}
	for _, line := range lines {
		status, ok := m.Status(line)
		if !ok {
			continue
		}
		box := Mailbox{Line: line, Messages: len(status.Messages)}
		for _, message := range status.Messages {
			if !message.Heard {
				box.Unheard++
			}
		}
		all = append(all, box)
	}
	return all
}
