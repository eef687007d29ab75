package dialling

import "strings"

// A number without + is taken for an international one only from this length,
// so that an extension never is.
const shortestInternational = 8

// Plain removes the separators that people and phones write between digits.
// Anything that is not a number, such as a name, comes back as it is.
func Plain(number string) string {
	const separators = "-.() "
	if !strings.ContainsAny(number, separators) || strings.Trim(number, "+*#0123456789"+separators) != "" {
		return number
	}
	return strings.Map(func(c rune) rune {
		if strings.ContainsRune(separators, c) {
			return -1
		}
		return c
	}, number)
}

// Canonical returns a number as it is dialled in the region, by the shortest way.
func (c Conventions) Canonical(number string) string {
	number = Plain(number)
	if c.CountryCode == "" {
		return number
	}
	if digits, ok := strings.CutPrefix(number, c.International); ok && strings.HasPrefix(digits, c.CountryCode) {
		number = "+" + digits
	}
	return c.National(number)
}

// Same reports whether two numbers are one, in national, + or bare
// international form. It is the project's only comparison of numbers.
func (c Conventions) Same(a, b string) bool {
	a, b = c.Canonical(a), c.Canonical(b)
	return a != "" && (a == b || c.isBare(a, b) || c.isBare(b, a))
}

// isBare reports whether digits are a canonical number's international form without its +.
func (c Conventions) isBare(digits, canonical string) bool {
	return c.CountryCode != "" && len(digits) >= shortestInternational && digits[0] != '0' && c.National("+"+digits) == canonical
}

// IsCaller is Same for a number that the network presents. Networks also put
// the bare country code before a short number, which nobody dials that way.
func (c Conventions) IsCaller(from, known string) bool {
	short, ok := strings.CutPrefix(Plain(from), c.CountryCode)
	return c.Same(from, known) || (ok && len(short) == shortCodeDigits && c.Same(short, known))
}
