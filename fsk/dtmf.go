package fsk

import "bytes"

// A DTMF frame is groups of a letter and digits, and then a closing key:
//
//	A number [D redirecting number] [B code] C
//
// Some countries close with #, start the number with D, or give a code as D
// and one digit. There is no checksum.
const (
	keyNumber      = 'A'
	keyCode        = 'B'
	keyRedirecting = 'D'
	keyClose       = 'C'
	keyOtherClose  = '#'

	dtmfPrivate, dtmfUnavailable = "10", "00"
)

func appendDTMF(dst []byte, m Message) []byte {
	switch m.Absent {
	case "":
		dst = append(append(dst, keyNumber), m.Number...)
	case Private:
		dst = append(append(dst, keyCode), dtmfPrivate...)
	default:
		dst = append(append(dst, keyCode), dtmfUnavailable...)
	}
	return append(dst, keyClose)
}

// cutGroup takes a key and the digits after it off keys, which is not empty.
func cutGroup(keys []byte) (key byte, digits, rest []byte) {
	rest = bytes.TrimLeft(keys[1:], "0123456789")
	return keys[0], keys[1 : len(keys)-len(rest)], rest
}

func parseDTMF(wire []byte) (Message, error) {
	if len(wire) < 2 {
		return Message{}, errFraming
	}
	keys, closing := wire[:len(wire)-1], wire[len(wire)-1]
	if closing != keyClose && closing != keyOtherClose {
		return Message{}, errFraming
	}
	groups := map[byte]string{}
	for len(keys) > 0 {
		key, digits, rest := cutGroup(keys)
		if key != keyNumber && key != keyCode && key != keyRedirecting {
			return Message{}, errFraming
		}
		if groups[key] != "" || len(digits) == 0 || len(digits) > maxDigits {
			return Message{}, errParameter
		}
		groups[key], keys = string(digits), rest
	}
	m := Message{Standard: DTMF}
	m.Number, m.Absent = dtmfCaller(groups, closing)
	return m, nil
}

func dtmfCaller(groups map[byte]string, closing byte) (string, Reason) {
	number, code, other := groups[keyNumber], groups[keyCode], groups[keyRedirecting]
	switch {
	case code == dtmfPrivate || code == "01":
		return "", Private
	case code == dtmfUnavailable:
		return "", Unavailable
	case number != "":
		return number, ""
	case code != "":
		return "", Unavailable
	case closing == keyClose || len(other) > 1:
		return other, ""
	case other == "1":
		return "", Private
	}
	return "", Unavailable
}
