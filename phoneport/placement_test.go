package phoneport

import (
	"slices"
	"testing"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
)

const someNumber = "0205550100"

// pairIn wires a caller-ID telephone to a line, both of one standard.
func pairIn(t *testing.T, name string, s fsk.Standard) *pair {
	t.Helper()
	region, ok := ringcadence.Lookup(name)
	if !ok {
		t.Fatalf("no region %s", name)
	}
	p := &pair{office: NewOffice(region), terminal: NewTerminal(region, true)}
	p.office.SetStandard(s)
	p.terminal.SetStandard(s)
	return p
}

func caller(s fsk.Standard) *fsk.Message {
	return new(fsk.Message{Standard: s, Number: someNumber, Name: "ALICE", Date: "12210930"}.Fit())
}

func (p *pair) ringStarts() (times []int64) {
	for _, s := range p.signals {
		if s.Kind == RingOn {
			times = append(times, s.At/ms)
		}
	}
	return times
}

func everyLine(t *testing.T, test func(t *testing.T, region string, s fsk.Standard)) {
	for _, region := range ringcadence.Names() {
		for _, s := range fsk.Standards() {
			t.Run(region+"/"+string(s), func(t *testing.T) { test(t, region, s) })
		}
	}
}

func TestEveryStandardRingsAndShowsInEveryRegion(t *testing.T) {
	everyLine(t, func(t *testing.T, region string, s fsk.Standard) {
		p := pairIn(t, region, s)
		p.office.Ring(caller(s))
		p.wait(9000)
		if shown := p.shown(); len(shown) != 1 || shown[0].Number != someNumber || shown[0].Waiting {
			t.Errorf("shown %+v", shown)
		}
		if p.count(HeardIR) == 0 || p.count(BellOn) < 2 || len(p.events) > 0 || p.count(HeardCAR) > 1 {
			t.Errorf("want a bell and no answer: %q", p.log)
		}
		p.terminal.Lift()
		if p.wait(20); !p.office.Lifted() {
			t.Errorf("not answered: %q", p.log)
		}
	})
}

func TestConverterAndRecitalWorkInEveryRegion(t *testing.T) {
	everyLine(t, func(t *testing.T, name string, s fsk.Standard) {
		region, _ := ringcadence.Lookup(name)
		for _, answerCAR := range []bool{true, false} {
			c := NewConverter(region, *caller(s), answerCAR)
			for !c.Step() {
				if c.now > 7500*ms {
					t.Fatal("no IR in 7.5 s")
				}
			}
			if !c.office.ringer.on || c.office.state == alerting {
				t.Errorf("IR at %d ms, when the line does not carry it", c.now/ms)
			}
		}
		audio := excerpt(NewRecital(region, *caller(s)), 15000*ms)
		if got := NewReader(s).Read(audio); len(got) != 1 || got[0].Number != someNumber || len(audio) == 15000*ms {
			t.Errorf("a recital of %v holds %+v", audio.Duration(), got)
		}
	})
}

func TestDataKeepsItsDistanceFromRinging(t *testing.T) {
	for _, c := range []struct {
		standard fsk.Standard
		cadence  string
		from     int64   // ms, to within a frame
		rings    []int64 // those that start on time
	}{
		{fsk.Bellcore, "2000/4000", 2600, []int64{0, 6000}},
		{fsk.Bellcore, "400/200/400/2000", 1600, []int64{0, 600, 3000, 3600}},
		{fsk.ETSI, "1000/4000", 1600, []int64{0, 5000}},
		{fsk.ETSI, "1000/250", 1600, []int64{0}},
		{fsk.BT, "400/200/400/2000", 250, nil},
		{fsk.DTMF, "1000/4000", 250, nil},
	} {
		p := pairIn(t, "de", c.standard)
		cadence, _ := ringcadence.ParseCadence(c.cadence)
		p.office.RingAs(caller(c.standard), cadence)
		var first, last int64
		for range 7000 / 20 {
			before := p.modemAudio
			if p.wait(20); p.modemAudio > before {
				if last = p.now / ms; before == 0 {
					first = last
				}
			}
		}
		rings := p.ringStarts()
		next := slices.IndexFunc(rings, func(at int64) bool { return at > first })
		if first < c.from || first > c.from+20 || next < 0 || rings[next] < last+200 ||
			!slices.Equal(rings[:len(c.rings)], c.rings) || c.rings == nil && (next != 0 || rings[0] > last+500) {
			t.Errorf("%s, %s: data from %d to %d ms, rings at %v", c.standard, c.cadence, first, last, rings)
		}
	}
}

func TestLiftingAtAnyMomentAnswersAndStopsTheData(t *testing.T) {
	for _, s := range []fsk.Standard{fsk.Bellcore, fsk.BT, fsk.DTMF} {
		for at := 0; at < 3200; at += 110 {
			p := pairIn(t, "de", s)
			p.office.Ring(caller(s))
			p.wait(at)
			p.terminal.Lift()
			p.wait(70)
			sent := p.modemAudio
			if p.wait(500); !slices.Equal(p.events, []Event{{Kind: Lifted}}) || p.modemAudio > sent || p.office.Active() {
				t.Fatalf("%s, lifted at %d ms: %q", s, at, p.log)
			}
		}
	}
}

func TestBTAlertToneAndWettingPulse(t *testing.T) {
	o := pairIn(t, "uk", fsk.BT).office
	o.Ring(caller(fsk.BT))
	var audio []int16
	var f media.Frame
	for now := int64(0); now < 3000*ms; now += 5 * ms {
		o.Advance(now)
		if now == 380*ms || now == 395*ms {
			o.Hook(now == 380*ms, -1)
		}
		if now%media.FrameSamples == 0 && o.Frame(&f) {
			audio = append(audio, f[:]...)
		}
	}
	if got := NewReader(fsk.BT).Read(audio); len(got) != 1 || len(o.Events()) > 0 {
		t.Fatalf("the wetting pulse was taken for an answer; read %+v", got)
	}
	if !isCAS(audio[:10*ms]) || !isCAS(audio[90*ms:100*ms]) || slices.Max(audio[100*ms:145*ms]) != 0 {
		t.Error("want 100 ms of DT-AS and 45 ms of quiet")
	}
}

func TestAShortRingIsNotAnsweredAsCAR(t *testing.T) {
	for _, id := range []*fsk.Message{nil, caller(fsk.NTT)} {
		p := pairIn(t, "jp", fsk.NTT)
		cadence, _ := ringcadence.ParseCadence("400/600")
		p.office.RingAs(id, cadence)
		if p.wait(10000); len(p.events) > 0 || p.count(BellOn) < 5 {
			t.Errorf("want a bell and no answer: %q", p.log)
		}
	}
}

func TestLampWaitsForAnIdleLine(t *testing.T) {
	for _, s := range []fsk.Standard{fsk.Bellcore, fsk.ETSI, fsk.BT} {
		for _, at := range []int{0, 1100, 1400} { // before, and during, the message
			p := pairIn(t, "us", s)
			p.office.SetLamp(true)
			p.wait(at)
			p.terminal.Lift()
			p.wait(70)
			sent := p.modemAudio
			if p.wait(2000); p.modemAudio > sent || !p.office.Lifted() {
				t.Fatalf("%s: data off hook: %q", s, p.log)
			}
			p.terminal.HangUp()
			p.wait(2700)
			p.office.Ring(nil)
			p.wait(500)
			p.office.StopRing()
			p.wait(3000)
			p.office.SetLamp(false)
			p.wait(3000)
			if p.count(LampLit) != 1 || p.count(LampOut) != 1 || p.count(BellOn) != 1 || len(p.shown()) > 0 ||
				p.office.Active() || p.office.reversed {
				t.Errorf("%s, lifted at %d ms: %q", s, at, p.log)
			}
		}
	}
	for _, s := range []fsk.Standard{"", fsk.NTT, fsk.DTMF} {
		o := pairIn(t, "us", s).office
		if o.SetLamp(true); o.Active() {
			t.Errorf("%q has no lamp, but the line is busy with one", s)
		}
	}
}

func inCall(t *testing.T, region string, s fsk.Standard) *pair {
	p := pairIn(t, region, s)
	p.terminal.Lift()
	p.wait(400)
	p.office.ExpectDigits(false)
	p.events = nil
	return p
}

func TestCallWaitingCallerID(t *testing.T) {
	everyLine(t, func(t *testing.T, region string, s fsk.Standard) {
		p := inCall(t, region, s)
		p.office.Announce(*caller(s))
		p.wait(2000)
		if s == fsk.DTMF {
			if p.modemAudio > 0 {
				t.Error("DTMF has no call-waiting form")
			}
			return
		}
		if shown := p.shown(); len(shown) != 1 || shown[0].Number != someNumber || !shown[0].Waiting {
			t.Errorf("shown %+v", shown)
		}
		if len(p.events) > 0 || p.leaked > 0 || p.office.Muted() {
			t.Errorf("%d frames of the reply passed as speech, muted %v: %q", p.leaked, p.office.Muted(), p.log)
		}
	})
}

func TestNoReplyMeansNoData(t *testing.T) {
	p := inCall(t, "us", fsk.Bellcore)
	p.terminal.display.fitted = false
	p.office.Announce(*caller(fsk.Bellcore))
	if p.wait(3000); p.modemAudio*20 != 300+40+80+400 || p.office.Muted() {
		t.Errorf("speech was cut for %d ms", p.modemAudio*20)
	}
}

func TestAFlashEndsTheAnnouncement(t *testing.T) {
	p := inCall(t, "us", fsk.Bellcore)
	p.office.Announce(*caller(fsk.Bellcore))
	p.wait(100)
	p.terminal.Flash()
	if p.wait(700); p.office.Muted() || !slices.Equal(p.events, []Event{{Kind: Flashed}}) {
		t.Errorf("%q", p.log)
	}
}

func TestFlashOrDigitByRegion(t *testing.T) {
	flash, one, anew := []Event{{Kind: Flashed}}, []Event{{Pressed, '1'}}, []Event{{Kind: HungUp}, {Kind: Lifted}}
	for _, c := range []struct {
		region          string
		dialling, timed bool
		open            int
		want            []Event
	}{
		{"uk", false, false, 66, flash},
		{"uk", true, true, 78, one},
		{"uk", true, false, 150, one},
		{"uk", true, true, 100, flash},
		{"uk", false, true, 33, one},
		{"uk", false, true, 301, anew},
		{"de", false, false, 80, flash},
		{"de", false, true, 66, one},
		{"de", false, true, 310, flash},
		{"de", false, true, 401, anew},
		{"au", false, true, 40, flash},
		{"au", false, true, 301, anew},
		{"us", false, true, 100, one},
		{"us", false, true, 1250, flash},
		{"us", false, true, 1251, anew},
	} {
		p := inCall(t, c.region, "")
		p.untimed = !c.timed
		p.office.ExpectDigits(c.dialling)
		p.terminal.HangUp()
		p.wait(c.open)
		p.terminal.Lift()
		if p.wait(1000); !slices.Equal(p.events, c.want) {
			t.Errorf("%+v: got %v", c, p.events)
		}
	}
}

func TestFlashKeyAndPulsesInEveryRegion(t *testing.T) {
	for _, region := range ringcadence.Names() {
		for _, rate := range []int{10, 20} {
			p := inCall(t, region, "")
			p.terminal.Flash()
			p.wait(700)
			p.office.ExpectDigits(true)
			if err := p.terminal.Pulse("1120", rate); err != nil {
				t.Fatal(err)
			}
			if p.wait(6000); p.keys() != "1120" || len(p.events) != 5 || p.events[0].Kind != Flashed {
				t.Errorf("%s, %d pps: %v", region, rate, p.events)
			}
		}
	}
}
