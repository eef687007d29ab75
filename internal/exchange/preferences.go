package exchange

import (
	"github.com/ata/ata/internal/speech"
	"github.com/ata/ata/policy"
)

const preferenceBucket = "preferences"

// storedPreferences is a line's record in the store. Its keys are a stored format.
type storedPreferences struct {
	ForwardTo    string   `json:"forward_to,omitempty"`
	DoNotDisturb []string `json:"do_not_disturb,omitempty"`
}

func (l *Line) restorePreferences() {
	var stored storedPreferences
	if l.load(preferenceBucket, l.name, &stored) {
		l.notify(policy.RestorePreferences{Preferences: policy.Preferences(stored)})
	}
}

// confirm answers a local code with three pips, and clears.
func (g *leg) confirm() {
	g.room.Play(speech.WithPips(nil).Repeat(1, 0), func() {
		g.line.mailbox.post(func() { g.line.withLeg(g.id, func(*leg) { g.lose("the setting was changed") }) })
	})
}
