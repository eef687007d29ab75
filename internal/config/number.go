package config

import (
	"errors"
	"regexp"
	"strings"
	"unicode"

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
	folded := width.Fold.String(string(text))
	if strings.Contains(folded, "+") {
		folded = strings.Replace(folded, "(0)", "", 1) // +81 (0)3: the 0 is for calls from within the country
	}
	digits := strings.Map(func(c rune) rune {
		if unicode.In(c, unicode.Zs, unicode.Pd, unicode.Cf) || strings.ContainsRune("−ー.()[]", c) {
			return -1
		}
		return c
	}, folded)
	if !numberPattern.MatchString(digits) {
		return errors.New("is not a telephone number: use up to 32 digits, * and #, after an optional +")
	}
	*n = Number(digits)
	return nil
}
