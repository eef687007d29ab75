package exchange

import (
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
	if l.load(preferenceBucket, l.id, &stored) {
		l.notify(policy.RestorePreferences{Preferences: policy.Preferences(stored)})
	}
}
