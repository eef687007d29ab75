package api

import (
	"testing"

	"github.com/ata/ata/sip"
)

func TestTraceIsOnOnlyWhileItIsRead(t *testing.T) {
	var emit func(sip.Trace)
	var first, second string
	tracer := tracer{set: func(f func(sip.Trace)) { emit = f }}
	stopFirst := tracer.subscribe(func(m Traced) { first += m.Text })
	emit(sip.Trace{Text: "a"})
	stopSecond := tracer.subscribe(func(m Traced) { second += m.Text })
	emit(sip.Trace{Text: "b"})
	stopFirst()
	emit(sip.Trace{Text: "c"})
	stopSecond()
	if first != "ab" || second != "bc" || emit != nil {
		t.Errorf("the readers got %q and %q; still on: %t", first, second, emit != nil)
	}
}
