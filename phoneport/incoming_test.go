package phoneport

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
)

func (p *pair) shown() (callers []fsk.Message) {
	for _, e := range p.noticed {
		if e.Kind == ShowedCaller {
			callers = append(callers, e.Caller)
		}
	}
	return callers
}

func (p *pair) waitForIR(t *testing.T) {
	t.Helper()
	for heard, limit := p.count(HeardIR), p.now+8000*ms; p.count(HeardIR) == heard; p.wait(10) {
		if p.now > limit {
			t.Fatalf("no IR in 8 s: %q", p.log)
		}
	}
}

// Adapters in the field have failed on some of these eight.
func TestEveryMixOfPortTerminalAndNumberIsAnswerable(t *testing.T) {
	for mix := range 8 {
		portID, aware, caller := mix&1 != 0, mix&2 != 0, []string{"0312345678", "private"}[mix>>2]
		t.Run(fmt.Sprintf("port=%v,aware=%v,%s", portID, aware, caller), func(t *testing.T) {
			p := newPair(t, aware)
			var id *fsk.Message
			if portID {
				id = identity(caller)
			}
			p.office.Ring(id)
			p.waitForIR(t)

			var want []fsk.Message
			switch {
			case !portID && (p.count(HeardCAR) > 0 || p.modemAudio > 0 || p.now > 710*ms):
				t.Errorf("want IR at once and nothing else: %q", p.log)
			case portID && !aware && (p.now < 6000*ms || p.modemAudio > 0):
				t.Errorf("want IR after 6 s and no modem: %q", p.log)
			case portID && aware:
				want = append(want, *id)
			}
			if got := p.shown(); !slices.Equal(got, want) {
				t.Errorf("shown %v, want %v", got, want)
			}
			if p.count(BellOn) == 0 || len(p.events) > 0 {
				t.Errorf("want a bell and no answer yet: %q", p.log)
			}

			p.terminal.Lift()
			p.wait(20)
			if !slices.Equal(p.events, []Event{{Kind: Lifted}}) || !p.office.Hear(new(media.Frame)) {
				t.Errorf("not answered: %q", p.log)
			}
		})
	}
}

func TestEveryReasonReachesTheDisplay(t *testing.T) {
	for _, reason := range []string{"private", "unavailable", "payphone", "conflict"} {
		p := newPair(t, true)
		p.office.Ring(identity(reason))
		p.waitForIR(t)
		if got := p.shown(); !slices.Equal(got, []fsk.Message{*identity(reason)}) {
			t.Errorf("%s is shown as %v", reason, got)
		}
	}
}

func TestTerminalHangsUpWhenNoDataComes(t *testing.T) {
	terminal := NewTerminal(japan(t), true)
	terminal.Signal(Signal{0, RingOn})
	terminal.Advance(500 * ms)
	terminal.Signal(Signal{500 * ms, RingOff})
	terminal.Advance(60000 * ms)
	want := []TerminalEvent{
		{At: 600 * ms, Kind: HeardCAR},
		{At: 600 * ms, Kind: OffHook, Silent: true},
		{At: 4100 * ms, Kind: OnHook, Silent: true},
	}
	if got := terminal.Events(); !slices.Equal(got, want) || terminal.Active() {
		t.Errorf("got %v, want %v and rest", got, want)
	}
}

func TestSignalTimesDoNotDependOnTheStep(t *testing.T) {
	const start = 12345
	want := []Signal{{start, Reverse}}
	for pulse := range int64(6) {
		on := start + 1600 + 8000*pulse
		want = append(want, Signal{on, RingOn}, Signal{on + 4000, RingOff})
	}
	want = append(want, Signal{start + 52000, RingOn}, Signal{start + 60000, RingOff})
	for _, step := range []int64{1, 160, 997, 65000} {
		o := NewOffice(japan(t))
		o.Advance(start)
		o.Ring(identity("119"))
		for now := step; now <= 65000; now += step {
			o.Advance(start + now)
		}
		if got := o.Signals(); !slices.Equal(got, want) {
			t.Errorf("step %d: got %v, want %v", step, got, want)
		}
	}
}

// Whenever a call is withdrawn or replaced, and although the hook's news is
// late, a telephone's silent answer must never be taken for a person, and
// its display must end on the call that rings.
func TestSilentAnswerIsNeverALift(t *testing.T) {
	for at := 0; at < 3000; at += 30 {
		for _, next := range []string{"cancel", "", "110"} {
			p := newPair(t, true)
			p.office.Ring(identity("119"))
			p.wait(at)
			p.stalledTo = p.now + 150*ms
			if next == "cancel" {
				p.office.StopRing()
				p.wait(1000)
			} else {
				p.office.Ring(identity(next))
				p.waitForIR(t)
			}
			if shown := p.shown(); next == "110" && (len(shown) == 0 || shown[len(shown)-1].Number != next) {
				t.Fatalf("replaced at %d ms, the display ends on %v", at, shown)
			}
			if len(p.events) > 0 || next == "cancel" && p.office.Active() {
				t.Fatalf("%q at %d ms: %q", next, at, p.log)
			}
		}
	}
}

func TestRandomUseLeavesTheLineSound(t *testing.T) {
	commands := [][2]string{
		{"ring", ""}, {"ring", "119"}, {"ring", "private"}, {"cancel"}, {"connect"}, {"lift"}, {"hang-up"},
		{"hang-up"}, {"flash"}, {"polarity", "reverse"}, {"supervise", "on"}, {"supervise", "off"},
	}
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 1))
		p := newPair(t, seed%2 == 0)
		for range 25 {
			command := commands[random.IntN(len(commands))]
			if err := p.obey(t, command[0], command[1]); err != nil {
				t.Fatal(err)
			}
			p.wait(random.IntN(1 << random.IntN(13)))
			if o := p.office; o.ringer.on && (o.loop.closed || !o.reversed) {
				t.Fatalf("seed %d: ringing into a closed loop or without reversal: %q", seed, p.log)
			}
		}
		p.terminal.HangUp()
		p.office.StopRing()
		p.wait(2000)
		if o := p.office; o.Active() || o.Lifted() || o.reversed || p.terminal.Active() {
			t.Fatalf("seed %d: the line does not come to rest: %q", seed, p.log)
		}
		p.office.Ring(identity("110"))
		p.waitForIR(t)
	}
}

func TestConverterTimes(t *testing.T) {
	for _, c := range []struct {
		caller           string
		answerCAR        bool
		earliest, latest int // ms
	}{
		{"119", true, 2000, 3500},
		{"01234567890123456789", true, 2000, 3500},
		{"private", true, 2000, 3500},
		{"119", false, 6000, 7500},
	} {
		id := *identity(c.caller)
		converter, took := NewConverter(japan(t), id, c.answerCAR), 20
		for ; !converter.Step() && took < 10000; took += 20 {
		}
		t.Logf("%s, answerCAR %v: IR after %d ms", c.caller, c.answerCAR, took)
		if took < c.earliest || took > c.latest {
			t.Errorf("want %d to %d ms", c.earliest, c.latest)
		}
		if got, ok := converter.Caller(); ok != c.answerCAR || ok && got != id {
			t.Errorf("read %v, %v", got, ok)
		}
	}
}
