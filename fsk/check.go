package fsk

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// check returns the standard of m, or says why it cannot carry m.
func (m Message) check() (*standard, error) {
	s, err := lookup(m.Standard)
	if err != nil {
		return nil, err
	}
	if what := s.lacks(m); what != "" {
		return nil, fmt.Errorf("fsk: the %s standard has no %s", s.name, what)
	}
	if m.Lamp != "" {
		return s, checkLamp(m)
	}
	return s, cmp.Or(s.checkCaller(m), s.checkName(m), checkNumber("called number", m.Called), checkDate(m))
}

// lacks names a part of m for which the standard has no place.
func (s *standard) lacks(m Message) string {
	switch {
	case m.Name != "" && s.maxName == 0:
		return "name"
	case m.Called != "" && !s.has(withCalled):
		return "called number"
	case m.Date != "" && !s.has(withDate):
		return "date"
	case m.Lamp != "" && !s.has(withLamp):
		return "message-waiting lamp"
	case m.Waiting && !s.has(withWaiting):
		return "call-waiting form"
	case m.Short && !s.has(withShort):
		return "short format (SDMF)"
	}
	return ""
}

func (s *standard) hasReason(r Reason) bool {
	for _, known := range reasonLetters[:s.reasons] {
		if known.reason == r {
			return true
		}
	}
	return false
}

func checkLamp(m Message) error {
	switch {
	case m.Lamp != LampOn && m.Lamp != LampOff:
		return fmt.Errorf("fsk: the lamp is on or off, not %.40q", m.Lamp)
	case m != Message{Standard: m.Standard, Lamp: m.Lamp, Short: m.Short}:
		return errors.New("fsk: a lamp message carries nothing else")
	}
	return nil
}

func (s *standard) checkCaller(m Message) error {
	switch {
	case (m.Number == "") == (m.Absent == ""):
		return errors.New("fsk: a message needs either a number or a reason for its absence")
	case m.Number != "":
		return checkNumber("number", m.Number)
	case m.Absent.letter() == "":
		return fmt.Errorf("fsk: unknown reason %.40q for an absent number", m.Absent)
	case !s.hasReason(m.Absent):
		return fmt.Errorf("fsk: the %s standard has no reason %q, only %q and %q", s.name, m.Absent, Private, Unavailable)
	}
	return nil
}

func checkNumber(what, number string) error {
	switch {
	case len(number) > maxDigits:
		return fmt.Errorf("fsk: the %s is %d bytes long, and caller ID carries at most %d digits", what, len(number), maxDigits)
	case !allDigits(number):
		return fmt.Errorf("fsk: the %s %q has something other than the digits 0 to 9", what, number)
	}
	return nil
}

func (s *standard) checkName(m Message) error {
	switch {
	case m.Name != "" && m.Short:
		return errors.New("fsk: the short format (SDMF) has no name")
	case strings.ContainsFunc(m.Name, unprintable):
		return fmt.Errorf("fsk: the name %.60q has something other than printable ASCII", m.Name)
	case len(m.Name) > s.maxName:
		return fmt.Errorf("fsk: the name has %d characters, and the %s standard carries at most %d", len(m.Name), s.name, s.maxName)
	}
	return nil
}

func checkDate(m Message) error {
	switch {
	case m.Date == "" && m.Short:
		return errors.New("fsk: the short format (SDMF) needs a date")
	case m.Date != "" && !isDate(m.Date):
		return fmt.Errorf("fsk: the date %.40q is not a month, day, hour and minute as MMDDhhmm", m.Date)
	}
	return nil
}
