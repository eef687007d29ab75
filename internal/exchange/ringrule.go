package exchange

import (
	"slices"
	"strings"

	"github.com/ata/ata/ringcadence"
)

// RingRule gives a cadence to the calls from some numbers, or to those whose
// Alert-Info header holds some text.
type RingRule struct {
	From      []string
	AlertInfo string
	Ring      ringcadence.Cadence
}

// cadenceFor returns a call's distinctive ring, or nil for the usual one.
func (l *Line) cadenceFor(from, alertInfo string) *ringcadence.Cadence {
	listed := func(number string) bool { return l.config.Dialling.IsCaller(from, number) }
	for _, rule := range l.config.Rings {
		named := rule.AlertInfo != "" && strings.Contains(strings.ToLower(alertInfo), strings.ToLower(rule.AlertInfo))
		if named || slices.ContainsFunc(rule.From, listed) {
			return &rule.Ring
		}
	}
	return nil
}
