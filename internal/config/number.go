package config

import (
	"errors"
	"regexp"
	"strings"

	"golang.org/x/text/width"
)

// Number is a telephone number: digits, * and #, after an optional +.
type Number string

// Numbers is a list whose every item was read as a [Number].
type Numbers []string

var numberPattern = regexp.MustCompile(`^\+?[0-9*#]{1,32}$`)

// UnmarshalText drops the punctuation that people write numbers with, and
// reads full-width digits.
func (n *Number) UnmarshalText(text []byte) error {
	digits := strings.Map(func(c rune) rune {
		if strings.ContainsRune(" \u00a0-‐‑–−ー.()", c) {
			return -1
		}
		return c
	}, width.Fold.String(string(text)))
	if !numberPattern.MatchString(digits) {
		return errors.New("is not a telephone number: use up to 32 digits, * and #, after an optional +")
	}
	*n = Number(digits)
	return nil
}
