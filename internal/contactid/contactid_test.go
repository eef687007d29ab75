package contactid

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/internal/spandsp"
	"github.com/ata/ata/media"
)

func burglary() Message { return Message{Account: "1234", Event: 131, Partition: 1, Zone: 15} }

func TestKeysAndChecksum(t *testing.T) {
	for want, m := range map[string]Message{
		"1234181131010158": burglary(),
		"1234181110010020": {"1234", New, 110, 1, 2}, // ten is sent as 0, never as D
		"123418112001015C": {"1234", New, 120, 1, 15},
		"123418112000006*": {"1234", New, 120, 0, 6},
		"*#AC183110000000": {"bcdf", Restored, 110, 0, 0},
	} {
		if got := m.keys(); got != want || m.Validate() != nil {
			t.Errorf("%+v is sent as %s (%v), want %s", m, got, m.Validate(), want)
		}
	}
}

func TestBadMessagesNameTheField(t *testing.T) {
	for cause, m := range map[string]Message{
		`account "123"`:  {"123", New, 110, 0, 0},
		`account "1A34"`: {"1A34", New, 110, 0, 0},
		"qualifier":      {"1234", 2, 110, 0, 0},
		"event":          {"1234", New, 0, 0, 0},
		"partition":      {"1234", New, 110, 100, 0},
		"zone":           {"1234", New, 110, 0, -1},
	} {
		if err := m.Validate(); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%+v: %v, want a complaint about the %s", m, err, cause)
		}
	}
}

func TestSpandspAcknowledges(t *testing.T) {
	for want, m := range map[string]Message{
		"1234 18 1 131 01 015": burglary(),
		"1234 18 1 110 01 002": {"1234", New, 110, 1, 2},
		"BCEF 18 3 120 00 999": {"BCEF", Restored, 120, 0, 999},
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			receiver, s := spandsp.NewReceiver(t), newSender(m)
			var f media.Frame
			for s.Fill(f[:]) > 0 {
				copy(f[:], receiver.Step(f[:]))
				s.WriteFrame(&f)
			}
			if got := receiver.Messages(); s.outcome(nil) != nil || s.attempt != 1 || !slices.Equal(got, []string{want}) {
				t.Errorf("spandsp read %q in %d attempts: %v", got, s.attempt, s.outcome(nil))
			}
		})
	}
}

func tone(hertz float64, millis int) media.Clip {
	clip := make(media.Clip, millis*ms)
	for i := range clip {
		clip[i] = int16(2000 * math.Sin(2*math.Pi*hertz*float64(i)/media.SampleRate))
	}
	return clip
}

func quiet(millis int) media.Clip { return tone(0, millis) }

// handshake ends 1 s into a call. The message that follows ends at about 3 s.
func handshake(scale float64) media.Clip {
	return slices.Concat(quiet(703), tone(1400*scale, 100), quiet(100), tone(2300*scale, 100))
}

// converse plays a receiver's audio to a sender, and returns what that said.
// After the audio no frames come, as from a far end that suppresses silence.
func converse(s *sender, receiver media.Clip) (said media.Clip) {
	source := receiver.Repeat(1, 0)
	for {
		var in, out media.Frame
		if s.Fill(out[:]) == 0 {
			return said
		}
		if said = append(said, out[:]...); source.Fill(in[:]) > 0 {
			s.WriteFrame(&in)
		}
	}
}

func keysIn(clip media.Clip) (keys string) {
	new(media.DTMFDetector).Detect(clip, func(key byte) { keys += string(key) })
	return keys
}

func TestReceivers(t *testing.T) {
	after := func(millis int, sounds ...media.Clip) media.Clip {
		return slices.Concat(handshake(1), quiet(2000+millis), slices.Concat(sounds...))
	}
	kissOff := tone(1400, 800)
	noisy, random := after(300, kissOff), rand.New(rand.NewPCG(1, 2))
	for i := range noisy {
		noisy[i] += int16(250 * random.NormFloat64()) // 15 dB below the tones
	}
	for name, c := range map[string]struct {
		audio    media.Clip
		attempts int
		want     error
	}{
		"prompt":            {after(300, kissOff), 1, nil},
		"at the last":       {after(1700, kissOff), 1, nil},
		"during the repeat": {after(2500, kissOff), 1, nil},
		"second attempt":    {after(3800, kissOff), 2, nil},
		"5% flat":           {slices.Concat(handshake(0.95), quiet(2300), tone(1330, 800)), 1, nil},
		"5% sharp":          {slices.Concat(handshake(1.05), quiet(2300), tone(1470, 800)), 1, nil},
		"noise":             {noisy, 1, nil},
		"lost packets":      {after(300, tone(1400, 350), quiet(40), tone(1400, 350)), 1, nil},
		"endless kiss-off":  {after(300, tone(1400, 9000)), 1, nil},
		"no kiss-off":       {handshake(1), 4, errNoKissOff},
		"short kiss-off":    {after(300, tone(1400, 350)), 4, errNoKissOff},
		"wrong pitch":       {after(300, tone(1200, 800)), 4, errNoKissOff},
		"echo":              {after(0, newSender(Message{"2222", New, 333, 33, 333}).message), 4, errNoKissOff},
		"answering machine": {slices.Concat(quiet(500), kissOff), 0, errNoHandshake},
		"another format":    {slices.Concat(tone(1400, 1000), quiet(100), tone(2300, 1000)), 0, errNoHandshake},
	} {
		s := newSender(burglary())
		keys := keysIn(converse(s, c.audio))
		if name == "during the repeat" { // which is cut short
			keys = keys[:16]
		}
		if err := s.outcome(nil); !errors.Is(err, c.want) || keys != strings.Repeat("1234181131010158", c.attempts) {
			t.Errorf("%s: sent %s: %v, want %d attempts: %v", name, keys, err, c.attempts, c.want)
		}
	}
}

func TestMessageStarts250To300msAfterTheHandshake(t *testing.T) {
	said := converse(newSender(burglary()), append(handshake(1), quiet(500)...))
	start := slices.IndexFunc(said, func(x int16) bool { return x != 0 })
	if gap := (start - len(handshake(1))) / ms; gap < 250 || gap > 300 {
		t.Errorf("the gap is %d ms", gap)
	}
}

func TestCallThatEndsEarlyIsNoDelivery(t *testing.T) {
	if err := newSender(burglary()).outcome(context.Canceled); !errors.Is(err, context.Canceled) {
		t.Errorf("the outcome is %v", err)
	}
}

func TestDialString(t *testing.T) {
	clip, err := dialString("11,*a#")
	if want := 2*margin + pauseTime + 5*160*ms; err != nil || keysIn(clip) != "11*A#" || len(clip) != want {
		t.Errorf("%s in %d samples, want %d: %v", keysIn(clip), len(clip), want, err)
	}
	for keys, cause := range map[string]string{"": "no key", ",,": "no key", "1x": "'X'", strings.Repeat("1", 257): "limit is 256"} {
		if _, err := DTMF(keys); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: %v, want %s", keys, err, cause)
		}
	}
}

func FuzzKeys(f *testing.F) {
	f.Add("12B4", 110, 3)
	f.Fuzz(func(t *testing.T, text string, event, zone int) {
		if m := (Message{Account: text, Event: event, Zone: zone}); m.Validate() == nil && len(m.keys()) != 16 {
			t.Errorf("%+v is sent as %s", m, m.keys())
		}
		if clip, err := dialString(text); err == nil && keysIn(clip) != strings.ToUpper(strings.ReplaceAll(text, ",", "")) {
			t.Errorf("%q is sent as %s", text, keysIn(clip))
		}
	})
}
