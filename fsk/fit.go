package fsk

import (
	"strings"
	"unicode"
)

// Fit returns as much of m as its standard can carry. If the standard is
// known, the result can always be sent.
//
// A number loses its punctuation. One that still does not fit is Unavailable,
// because a part of a number is a wrong number. A reason wins over a number,
// and a private caller loses the name too. A name is spelled in ASCII and cut
// to length. Without a date, the short format gives way to the long one.
//
// Where the standard has no lamp, the result has no Lamp and speaks of a
// caller instead, so look before sending it.
func (m Message) Fit() Message {
	s, err := lookup(m.Standard)
	if err != nil {
		return m
	}
	fit := Message{Standard: m.Standard, Short: m.Short && s.has(withShort)}
	if s.has(withLamp) && (m.Lamp == LampOn || m.Lamp == LampOff) {
		fit.Lamp = m.Lamp
		return fit
	}
	fit.Number, fit.Absent = s.fitCaller(m)
	fit.Waiting = m.Waiting && s.has(withWaiting)
	if s.has(withCalled) {
		fit.Called = fitNumber(m.Called)
	}
	if s.has(withDate) && isDate(m.Date) {
		fit.Date = m.Date
	}
	fit.Short = fit.Short && fit.Date != ""
	if !fit.Short && fit.Absent != Private {
		fit.Name = fitName(m.Name, s.maxName)
	}
	return fit
}

func (s *standard) fitCaller(m Message) (string, Reason) {
	if s.hasReason(m.Absent) {
		return "", m.Absent
	}
	if number := fitNumber(m.Number); number != "" && m.Absent == "" {
		return number, ""
	}
	return "", Unavailable
}

// fitNumber returns the digits of a number, or "" if it is not one.
func fitNumber(number string) string {
	digits := strings.Map(func(r rune) rune {
		if r = narrow(r); strings.ContainsRune("+-.() ", r) {
			return -1
		}
		return r
	}, number)
	if !isNumber(digits) {
		return ""
	}
	return digits
}

// fitName leaves out the characters that have no spelling in ASCII.
func fitName(name string, limit int) string {
	var ascii strings.Builder
	for _, r := range name {
		switch r = narrow(r); {
		case unicode.IsSpace(r):
			ascii.WriteByte(' ')
		case unprintable(r):
			ascii.WriteString(unaccented(r))
		default:
			ascii.WriteRune(r)
		}
	}
	name = strings.Join(strings.Fields(ascii.String()), " ")
	return strings.TrimSpace(name[:min(len(name), limit)])
}

// narrow turns the full-width forms of Japanese text into ASCII.
func narrow(r rune) rune {
	if r >= '！' && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

var spellings = [...]struct{ letters, ascii string }{
	{"àáâãäåāăą", "a"}, {"çćč", "c"}, {"ďđð", "d"}, {"èéêëēėęě", "e"}, {"ğ", "g"},
	{"ìíîïīı", "i"}, {"łľ", "l"}, {"ñńň", "n"}, {"òóôõöøōő", "o"}, {"ř", "r"},
	{"śşšș", "s"}, {"ţťț", "t"}, {"ùúûüūůű", "u"}, {"ýÿ", "y"}, {"źżž", "z"},
	{"æ", "ae"}, {"œ", "oe"}, {"ß", "ss"}, {"þ", "th"}, {"‘’", "'"}, {"‐–—", "-"},
}

func unaccented(r rune) string {
	for _, s := range spellings {
		if strings.ContainsRune(s.letters, r) {
			return s.ascii
		}
		if strings.ContainsRune(s.letters, unicode.ToLower(r)) {
			return strings.ToUpper(s.ascii)
		}
	}
	return ""
}
