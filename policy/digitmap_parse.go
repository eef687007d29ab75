package policy

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	maxPlanBytes = 4096
	maxRowBytes  = 128
	maxRowWait   = 30 // seconds
)

// rowEnding finds what may follow a row's keys: a timer and the mark that bars it.
var rowEnding = regexp.MustCompile(`(!?)(T|S\d+)?(!?)$`)

// ParseDialPlan reads a digit map as Sipura, Grandstream and MGCP write it,
// such as "(*xx | 0[1-9]xxxxxxxxS0 | <9:>x. | 0990x.!)". Empty text is no plan.
func ParseDialPlan(text string) (DialPlan, error) {
	if len(text) > maxPlanBytes {
		return DialPlan{}, fmt.Errorf("it is longer than %d bytes", maxPlanBytes)
	}
	text = strings.Join(strings.Fields(text), "")
	if text == "" {
		return DialPlan{}, nil
	}
	for _, pair := range []string{"()", "{}"} {
		if text[0] == pair[0] {
			inner, closed := strings.CutSuffix(text[1:], pair[1:])
			if !closed {
				return DialPlan{}, fmt.Errorf("it does not end with %s", pair[1:])
			}
			text = inner
			break
		}
	}
	var plan DialPlan
	for i, source := range strings.Split(text, "|") {
		row, err := parseRow(source)
		if err != nil {
			return DialPlan{}, fmt.Errorf("row %d, %.40q: %w", i+1, source, err)
		}
		plan.rows = append(plan.rows, row)
	}
	return plan, nil
}

func parseRow(text string) (row planRow, err error) {
	if len(text) > maxRowBytes {
		return row, fmt.Errorf("it is longer than %d bytes", maxRowBytes)
	}
	text, excluded := strings.CutPrefix(strings.ToUpper(text), "^")
	ending := rowEnding.FindStringSubmatch(text)
	row.barred = excluded || ending[1]+ending[3] != ""
	if err := row.setTimer(ending[2]); err != nil {
		return row, err
	}
	if row.steps, err = parseSteps(strings.TrimSuffix(text, ending[0])); err != nil {
		return row, err
	}
	if _, takesKeys := row.follow(""); !takesKeys {
		return row, errors.New("it matches no key")
	}
	return row, nil
}

func (r *planRow) setTimer(timer string) error {
	switch timer {
	case "":
	case "T":
		r.wait = nextDigitTime
	default:
		seconds, _ := strconv.Atoi(timer[1:]) // they are digits, and too many give the largest int
		if seconds > maxRowWait {
			return fmt.Errorf("a timer is S0 to S%d", maxRowWait)
		}
		r.atOnce, r.wait = seconds == 0, time.Duration(seconds)*time.Second
	}
	return nil
}

func parseSteps(text string) (steps []planStep, err error) {
	for text != "" {
		var next []planStep
		switch text[0] {
		case ',': // asks for a second dial tone, and matches nothing
			text = text[1:]
		case '<':
			next, text, err = parseSubstitution(text[1:])
		default:
			next, text, err = parseKey(text)
		}
		if err != nil {
			return nil, err
		}
		steps = append(steps, next...)
	}
	return steps, nil
}

// parseSubstitution reads "dialled:sent>" or "dialled=sent>".
func parseSubstitution(text string) (steps []planStep, rest string, err error) {
	inner, rest, closed := strings.Cut(text, ">")
	dialled, sent, divided := strings.Cut(strings.Replace(inner, "=", ":", 1), ":")
	if !closed || !divided {
		return nil, "", errors.New("a substitution is written <dialled:sent>")
	}
	if sent = strings.ReplaceAll(sent, `\+`, "+"); strings.Trim(sent, planKeys) != "" {
		return nil, "", errors.New("a substitution can send only digits, *, #, + and A to D")
	}
	if steps, err = parseSteps(dialled); err != nil {
		return nil, "", err
	}
	for i := range steps {
		steps[i].dropped = true
	}
	return append(steps, planStep{text: sent}), rest, nil
}

// parseKey reads a key, x or a set, and any mark that repeats it.
func parseKey(text string) (steps []planStep, rest string, err error) {
	text = strings.TrimPrefix(text, `\`)
	if text == "" {
		return nil, "", errors.New(`nothing follows \`)
	}
	keys, rest := keyBit(text[0]), text[1:]
	switch text[0] {
	case 'X':
		keys = anyDigit
	case '[':
		keys, rest, err = parseSet(rest)
	case '.':
		err = errors.New("a dot must follow the key that it repeats")
	case '!', 'S', 'T':
		err = errors.New("!, T and a timer such as S0 belong at the end of a row")
	case 'P', 'L':
		err = errors.New("the P and L timers are not supported; a hotline is a setting of the port")
	default:
		if keys == 0 {
			err = fmt.Errorf("%.1q is not a key, x, [set] or <substitution>", text)
		}
	}
	once, again := planStep{keys: keys}, planStep{keys: keys, repeats: true}
	switch {
	case strings.HasPrefix(rest, "."):
		return []planStep{again}, rest[1:], err
	case strings.HasPrefix(rest, "+"):
		return []planStep{once, again}, rest[1:], err
	}
	return []planStep{once}, rest, err
}

// parseSet reads "2-9*]", or "^01]" for the other digits.
func parseSet(text string) (keys keySet, rest string, err error) {
	inner, rest, closed := strings.Cut(text, "]")
	if !closed {
		return 0, "", errors.New("[ has no ]")
	}
	inner, inverted := strings.CutPrefix(inner, "^")
	for i := 0; i < len(inner); i++ {
		switch key := keyBit(inner[i]); {
		case inner[i] == ',':
		case inner[i] == 'X':
			keys |= anyDigit
		case key == 0:
			return 0, "", fmt.Errorf("%.1q cannot be in a set", inner[i:])
		case i+2 < len(inner) && inner[i+1] == '-':
			last := keyBit(inner[i+2])
			if last < key || last > anyDigit {
				return 0, "", errors.New("a range runs from a digit up to another, as in [2-9]")
			}
			keys |= last<<1 - key
			i += 2
		default:
			keys |= key
		}
	}
	if inverted {
		keys = anyDigit &^ keys
	}
	if keys == 0 {
		return 0, "", errors.New("a set holds no key")
	}
	return keys, rest, nil
}
