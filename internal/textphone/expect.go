package textphone

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

const defaultPatience = 15 * time.Second

// A condition runs with the console's lock held.
type condition func(c *Console, s *state) bool

// parseExpect reads "CONDITION [within TIME]" or "no CONDITION for TIME".
func parseExpect(words []string) (action, error) {
	wanted, keyword := true, "within"
	if len(words) > 0 && words[0] == "no" {
		wanted, keyword, words = false, "for", words[1:]
	}
	limit := defaultPatience
	if n := len(words) - 2; n >= 0 && words[n] == keyword {
		var err error
		if limit, err = parseDuration(words[n+1]); err != nil {
			return nil, err
		}
		words = words[:n]
	} else if !wanted {
		return nil, errors.New("say for how long, as in: expect no ring for 5s")
	}
	subject, value, _ := strings.Cut(strings.Join(words, " "), " ")
	holds, err := parseCondition(subject, value)
	return func(ctx context.Context, c *Console) error { return c.expect(ctx, holds, wanted, limit) }, err
}

func (c *Console) expect(ctx context.Context, holds condition, wanted bool, limit time.Duration) error {
	var down bool
	met, err := c.within(ctx, limit, func() (met bool) {
		c.locked(func(s *state) { met, down = holds(c, s), down || s.down != "" })
		return met
	})
	switch {
	case err != nil:
		return err
	case wanted && !met:
		return fmt.Errorf("not within %v; the phone is %s", limit, c.Status())
	case !wanted && met:
		return fmt.Errorf("it happened; the phone is %s", c.Status())
	case !wanted && down:
		return errors.New("the line was down meanwhile, so nothing is proved")
	}
	return nil
}

func parseCondition(subject, value string) (condition, error) {
	oneOf := func(values ...string) error {
		if slices.Contains(values, value) {
			return nil
		}
		if values[0] == "" {
			return fmt.Errorf("%s takes nothing after it but a time, as in: within 5s", subject)
		}
		return fmt.Errorf("%s takes one of: %s", subject, strings.Join(values, ", "))
	}
	switch subject {
	case "ring":
		return func(_ *Console, s *state) bool { return s.ringing() }, oneOf("")
	case sound, silence:
		return func(_ *Console, s *state) bool { return s.hearing == subject }, oneOf("")
	case "tone":
		var names []string
		for _, t := range tones {
			names = append(names, t.name)
		}
		return func(c *Console, _ *state) bool { return c.listener.hears(value) }, oneOf(names...)
	case "monitor":
		return func(_ *Console, s *state) bool { return onOff(s.monitored) == value }, oneOf("on", "off")
	case "lamp":
		return func(_ *Console, s *state) bool { return onOff(s.lamp) == value }, oneOf("on", "off")
	case "polarity":
		return func(_ *Console, s *state) bool { return s.reversed == (value == "reverse") }, oneOf("reverse", "normal")
	case "line":
		return func(_ *Console, s *state) bool { return (s.down == "") == (value == "up") }, oneOf("up", "down")
	case "caller":
		return func(_ *Console, s *state) bool {
			return s.caller != nil && slices.Contains([]string{"", s.caller.Number, s.caller.Absent, s.caller.Name}, value)
		}, nil
	case "keys":
		if value == "" || len(value) > mostKeys || strings.Trim(value, "0123456789*#ABCD") != "" {
			return nil, fmt.Errorf("keys takes 1 to %d of 0 to 9, *, # and A to D", mostKeys)
		}
		return func(_ *Console, s *state) bool {
			_, rest, found := strings.Cut(s.heardKeys, value)
			if found {
				s.heardKeys = rest
			}
			return found
		}, nil
	}
	return nil, errors.New("expect takes ring, caller, tone, sound, silence, keys, lamp, monitor, polarity or line")
}

// Status puts the telephone's state into a line of words.
func (c *Console) Status() string {
	var parts []string
	add := func(applies bool, words string) {
		if applies {
			parts = append(parts, words)
		}
	}
	c.locked(func(s *state) {
		add(s.down != "", "UNPLUGGED (trying again)")
		add(s.ringing(), "RINGING")
		add(!s.lifted, "on hook")
		add(s.lifted, "off hook")
		add(s.dialled != "", "dialled "+s.dialled)
		isTone := s.hearing != silence && s.hearing != sound
		add(s.lifted && isTone, s.hearing+" tone")
		add(s.lifted && !isTone, s.hearing)
		if s.caller != nil {
			add(true, "caller "+s.caller.String())
		}
		add(s.monitored, "microphone open")
		add(s.lamp, "message waiting")
	})
	return strings.Join(parts, ", ")
}
