package policy

import (
	"math/bits"
	"slices"
	"strings"
	"time"
)

// DialPlan says which numbers may be dialled, when each is complete and how it
// is sent. The zero value is no plan.
type DialPlan struct{ rows []planRow }

func (p DialPlan) empty() bool { return len(p.rows) == 0 }

// planRow is one alternative of a plan.
type planRow struct {
	steps  []planStep
	barred bool
	// atOnce sends a match although a longer one is possible; wait is the
	// row's own pause before sending.
	atOnce bool
	wait   time.Duration
}

// planStep takes one key, or any number of them if it repeats. A step
// without keys takes none, and only adds its text to the number.
type planStep struct {
	keys             keySet
	repeats, dropped bool
	text             string
}

func (s planStep) optional() bool { return s.repeats || s.keys == 0 }

// keySet has a bit for each of planKeys.
type keySet uint32

const (
	planKeys        = "0123456789*#ABCD+"
	anyDigit keySet = 1<<10 - 1
)

func keyBit(key byte) keySet {
	if i := strings.IndexByte(planKeys, key); i >= 0 {
		return 1 << i
	}
	return 0
}

// planMatch is what a plan makes of the digits so far.
type planMatch struct {
	// number is what to send, after substitution.
	number string
	// complete is set if a row matches whole, and more if one could after more digits.
	complete, more, barred bool
	// wait is the matching row's own pause, or zero.
	wait time.Duration
}

// callable reports whether the plan takes the digits, and leaves a number to send.
func (m planMatch) callable() bool { return m.complete && !m.barred && m.number != "" }

// match judges digits. The first row that matches them whole decides.
func (p DialPlan) match(digits string) planMatch {
	m := planMatch{number: digits}
	for _, row := range p.rows {
		whole, more := row.follow(digits)
		m.more = m.more || more
		if !whole || m.complete {
			continue
		}
		m.number, m.complete, m.barred, m.wait = row.rewrite(digits), true, row.barred, row.wait
		if row.atOnce {
			m.more = false
			break
		}
	}
	return m
}

// Extends reports whether the plan names a longer number that starts with
// digits, by spelling them out or by a fixed length. A catch-all does not count.
func (p DialPlan) Extends(digits string) bool {
	return slices.ContainsFunc(p.rows, func(row planRow) bool {
		_, more := row.follow(digits)
		return more && !row.barred && (!row.open() || row.spelledKeys() >= len(digits))
	})
}

// names reports whether a row of fixed length matches digits whole.
func (p DialPlan) names(digits string) bool {
	return slices.ContainsFunc(p.rows, func(row planRow) bool {
		whole, _ := row.follow(digits)
		return whole && !row.barred && !row.open()
	})
}

// open reports whether a row matches numbers of any length.
func (r planRow) open() bool {
	return slices.ContainsFunc(r.steps, func(s planStep) bool { return s.repeats })
}

// spelledKeys counts the keys at the start of a row that can only be one thing.
func (r planRow) spelledKeys() (n int) {
	for _, step := range r.steps {
		choices := bits.OnesCount32(uint32(step.keys))
		if step.repeats || choices > 1 {
			break
		}
		n += choices
	}
	return n
}

// follow reports whether the row matches digits whole, and whether it could
// with more of them.
func (r planRow) follow(digits string) (whole, more bool) {
	reached := r.trace(digits)[len(digits)]
	for i, step := range r.steps {
		more = more || reached[i] && step.keys != 0
	}
	return reached[len(r.steps)], more
}

// trace tells, for each count of digits, which steps may come next. Keeping
// every possibility at once makes the cost linear, whatever the row.
func (r planRow) trace(digits string) [][]bool {
	reached := slices.Collect(slices.Chunk(make([]bool, (len(digits)+1)*(len(r.steps)+1)), len(r.steps)+1))
	reached[0][0] = true
	for n, now := range reached {
		for i, step := range r.steps {
			if !now[i] {
				continue
			}
			now[i+1] = now[i+1] || step.optional()
			switch {
			case n == len(digits) || step.keys&keyBit(digits[n]) == 0:
			case step.repeats:
				reached[n+1][i] = true
			default:
				reached[n+1][i+1] = true
			}
		}
	}
	return reached
}

// rewrite applies the row's substitutions to digits that it matches whole, by
// walking their trace backwards.
func (r planRow) rewrite(digits string) (number string) {
	reached, n := r.trace(digits), len(digits)
	for i, step := range slices.Backward(r.steps) {
		end := n
		if !step.optional() {
			n--
		}
		for step.repeats && n > 0 && reached[n-1][i] && step.keys&keyBit(digits[n-1]) != 0 {
			n--
		}
		if !step.dropped {
			number = step.text + digits[n:end] + number
		}
	}
	return number
}
