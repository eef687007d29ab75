package config

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

const byteOrderMark = "\ufeff"

// decodeUnicode reads UTF-16 in either order, and passes anything else through.
// It drops byte-order marks, and reports false for damaged UTF-16.
func decodeUnicode(data []byte) (text string, ok bool) {
	text, ok = string(data), true
	if order, wide := utf16Order(data); wide {
		text, ok = decode(unicode.UTF16(order, unicode.IgnoreBOM), data)
	}
	return strings.TrimLeft(text, byteOrderMark), ok
}

// utf16Order goes by the mark, or else by the zero bytes that are half of every
// ASCII character. One stray zero does not make a file UTF-16.
func utf16Order(data []byte) (order unicode.Endianness, wide bool) {
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		return unicode.LittleEndian, true
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), zeros[0] > max(zeros[1], len(data)/16, 1):
		return unicode.BigEndian, true
	}
	return unicode.LittleEndian, zeros[1] > max(len(data)/16, 1)
}

func decode(from encoding.Encoding, data []byte) (text string, ok bool) {
	text, err := from.NewDecoder().String(string(data))
	return text, err == nil && !strings.ContainsRune(text, utf8.RuneError)
}

var (
	// An accented letter in a Western code page decodes as one lone kanji.
	japaneseText  = regexp.MustCompile(`[\x{3000}-\x{30ff}\x{ff01}-\x{ff5e}]|[^\x00-\x7f]{2}|\B\p{Han}\B`)
	halfWidthKana = regexp.MustCompile(`[\x{ff61}-\x{ff9f}]`)
)

// decodeShiftJIS reads a file that is not UTF-8. Nothing marks the encoding, so
// it declines what could as well be EUC-JP, a Western code page or damaged UTF-8.
func decodeShiftJIS(data []byte) (text string, ok bool) {
	text, ok = decode(japanese.ShiftJIS, data)
	if !ok || !japaneseText.MatchString(text) {
		return "", false
	}
	if _, alsoEUC := decode(japanese.EUCJP, data); alsoEUC && halfWidthKana.MatchString(text) {
		return "", false
	}
	for line := range bytes.Lines(data) {
		if utf8.Valid(line) && japaneseText.Match(line) {
			return "", false
		}
	}
	return text, true
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool { return c >= utf8.RuneSelf })
}
