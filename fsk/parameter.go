package fsk

import "time"

// parameter is one entry of a frame's body: a code, a length and a value.
type parameter struct {
	code  byte
	value string
}

// cutParameter takes the first parameter off a body.
func cutParameter(body []byte) (code byte, value, rest []byte, ok bool) {
	if len(body) < 2 || len(body)-2 < int(body[1]) {
		return 0, nil, nil, false
	}
	end := 2 + int(body[1])
	return body[0], body[2:end], body[end:], true
}

var reasonLetters = [...]struct {
	reason Reason
	letter string
}{{Private, "P"}, {Unavailable, "O"}, {Payphone, "C"}, {Conflict, "S"}}

// letter returns "" for what is not a reason.
func (r Reason) letter() string {
	for _, known := range reasonLetters {
		if known.reason == r {
			return known.letter
		}
	}
	return ""
}

// reasonOf reads a letter that it does not know as Unavailable.
func reasonOf(letter []byte) Reason {
	for _, known := range reasonLetters {
		if known.letter == string(letter) {
			return known.reason
		}
	}
	return Unavailable
}

func allDigits[T string | []byte](s T) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return true
}

// isNumber reports whether s is a telephone number, or empty.
func isNumber[T string | []byte](s T) bool { return len(s) <= maxDigits && allDigits(s) }

const (
	dateLayout = "01021504"
	dateDigits = len(dateLayout)
)

func isDate(s string) bool {
	if len(s) != dateDigits || !allDigits(s) {
		return false
	}
	_, err := time.Parse(dateLayout, s) // in year 0, which has a 29 February
	return err == nil
}

func unprintable(r rune) bool { return r < ' ' || r > '~' }
