// Package spandsp lets tests check caller ID and Contact ID against spandsp, a telephony
// library that others wrote. It compiles a small C program around the library
// and runs it, so nothing here needs cgo.
//
// It needs cc and Debian's libspandsp-dev and libtiff-dev. Without them a test
// is skipped, or fails in CI. The standards are "ntt", "bellcore", "etsi",
// "bt" (which to spandsp is ETSI) and "dtmf".
package spandsp

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"
)

// ReadCallerID returns the messages that spandsp finds in 8 kHz audio. It
// cannot read an NTT number of 14 digits, even from its own modulator.
func ReadCallerID(t testing.TB, standard string, samples []int16) []Message {
	t.Helper()
	audio, err := binary.Append(nil, binary.NativeEndian, samples)
	if err != nil {
		t.Fatal(err)
	}
	var messages []Message
	for line := range strings.Lines(string(run(t, audio, "read", standard))) {
		var words [][]byte
		for word := range strings.FieldsSeq(line) {
			decoded, err := hex.DecodeString(word)
			if err != nil {
				t.Fatalf("spandsp printed %q: %v", line, err)
			}
			words = append(words, decoded)
		}
		messages = append(messages, parseMessage(standard, words))
	}
	return messages
}

// WriteCallerID returns spandsp's burst for m.
func WriteCallerID(t testing.TB, standard string, m Message) []int16 {
	t.Helper()
	audio := run(t, nil, m.arguments("write", standard)...)
	samples := make([]int16, len(audio)/2)
	if _, err := binary.Decode(audio, binary.NativeEndian, samples); err != nil {
		t.Fatal(err)
	}
	return samples
}

// Speed measures how many nanoseconds a sample spandsp takes to send m's burst
// and to read it.
func Speed(t testing.TB, standard string, m Message) (send, read float64) {
	t.Helper()
	out := run(t, nil, m.arguments("time", standard)...)
	if _, err := fmt.Sscan(string(out), &send, &read); err != nil {
		t.Fatalf("spandsp printed %q: %v", out, err)
	}
	return send, read
}
