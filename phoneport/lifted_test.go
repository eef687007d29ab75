package phoneport

import (
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/media"
)

// afterBreaks lifts a handset, applies open and closed spells by turns (in ms),
// and returns the events after the lift.
func afterBreaks(t *testing.T, timed, held bool, spells ...int64) []Event {
	o, now := NewOffice(japan(t)), int64(1000*ms)
	o.Supervise(held)
	o.Hook(true, -1)
	if got := o.Events(); !slices.Equal(got, []Event{{Kind: Lifted}}) {
		t.Fatalf("lifting gave %v", got)
	}
	for i, spell := range append(spells, 5000) {
		o.Advance(now)
		if timed {
			o.Hook(i%2 == 1, now+777)
		} else {
			o.Hook(i%2 == 1, -1)
		}
		now += spell * ms
	}
	o.Advance(now)
	return o.Events()
}

func train(pulses int, open, closed int64) []int64 {
	return slices.Repeat([]int64{open, closed}, pulses)[:2*pulses-1]
}

func TestBreaksAreToldApart(t *testing.T) {
	digit := func(key byte) []Event { return []Event{{Pressed, key}} }
	flash, anew := []Event{{Kind: Flashed}}, []Event{{Kind: HungUp}, {Kind: Lifted}}
	for _, c := range []struct {
		name   string
		held   bool
		spells []int64
		want   []Event
	}{
		{"a click", true, []int64{9}, nil},
		{"slowest 10 pps", true, train(9, 78, 33), digit('9')},
		{"fastest 10 pps", true, train(10, 53, 38), digit('0')},
		{"fastest 20 pps", true, train(7, 32, 14), digit('7')},
		{"pulses unsupervised", false, train(9, 78, 33), digit('9')},
		{"bouncing contacts", true, []int64{2, 1, 60, 2, 2, 30, 30, 3, 30}, digit('2')},
		{"eleven pulses", true, train(11, 66, 34), nil},
		{"two digits", true, []int64{33, 450, 33}, append(digit('1'), digit('1')...)},
		{"shortest flash", true, []int64{300}, flash},
		{"longest flash", true, []int64{1200}, flash},
		{"hang-up", true, []int64{1201}, anew},
		{"flash unsupervised", false, []int64{300}, anew},
	} {
		for _, timed := range []bool{false, true} {
			if got := afterBreaks(t, timed, c.held, c.spells...); !slices.Equal(got, c.want) {
				t.Errorf("%s, timed %v: got %v, want %v", c.name, timed, got, c.want)
			}
		}
	}
}

func TestEdgesThatArriveTogetherKeepTheirOwnTimes(t *testing.T) {
	o := NewOffice(japan(t))
	for i, at := range []int64{0, 1000, 1600, 3000, 3066, 4000, 6000} {
		o.Hook(i%2 == 0, at*ms)
	}
	o.Advance(20 * ms)
	want := []Event{{Kind: Lifted}, {Kind: Flashed}, {Pressed, '1'}, {Kind: HungUp}, {Kind: Lifted}}
	if got := o.Events(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPulsedDigits(t *testing.T) {
	for _, rate := range []int{10, 20} {
		for _, untimed := range []bool{false, true} {
			p := newPair(t, false)
			p.untimed = untimed
			p.terminal.Lift()
			p.wait(100)
			if err := p.terminal.Pulse("1234567890", rate); err != nil {
				t.Fatal(err)
			}
			if p.wait(14000); p.keys() != "1234567890" {
				t.Errorf("%d pps, untimed %v: read %q", rate, untimed, p.keys())
			}
		}
	}
}

func TestAStallDoesNotLowerADigit(t *testing.T) {
	for at := 0; at < 2500; at += 17 {
		p := newPair(t, false)
		p.terminal.Lift()
		p.wait(100)
		if err := p.terminal.Pulse("119", 10); err != nil {
			t.Fatal(err)
		}
		p.wait(at)
		p.stalledTo = p.now + 600*ms
		if p.wait(4000); p.keys() != "119" || len(p.events) != 4 {
			t.Fatalf("stalled at %d ms: %v", at, p.events)
		}
	}
}

func TestASilentAnswerIsNotSpeech(t *testing.T) {
	p := newPair(t, true)
	p.office.Ring(identity("119"))
	for range 150 {
		if p.wait(20); p.office.Hear(new(media.Frame)) {
			t.Fatalf("speech passed at %d ms", p.now/ms)
		}
	}
}

func TestSpeechAllocatesNothing(t *testing.T) {
	o, f := NewOffice(japan(t)), new(media.Frame)
	o.Hook(true, -1)
	if n := testing.AllocsPerRun(100, func() { o.Hear(f); o.Signals(); o.Events() }); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

func TestDiallingRefusals(t *testing.T) {
	terminal := NewTerminal(japan(t), false)
	refused := func(err error, cause string) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
	refused(terminal.Dial("1"), "on its hook")
	refused(terminal.Pulse("1", 10), "on its hook")
	terminal.Lift()
	refused(terminal.Dial("1x"), "not a DTMF key")
	refused(terminal.Pulse("1#1", 10), "only the digits")
	refused(terminal.Pulse("1", 0), "use 10 or 20")
	refused(terminal.Pulse(strings.Repeat("1", 65), 10), "too many")
}
