package policy

import "time"

// DialPlan says which numbers may be dialled. The zero value is no plan.
type DialPlan struct{}

type planMatch struct {
	number                 string
	complete, more, barred bool
	wait                   time.Duration
}

func (DialPlan) match(digits string) planMatch { return planMatch{number: digits} }

// Extends reports whether the plan names a longer number that starts with digits.
func (DialPlan) Extends(string) bool { return false }
