package media

import (
	"math"
	"testing"
)

type latestFrame struct{ Frame }

func (l *latestFrame) WriteFrame(f *Frame) { l.Frame = *f }

func TestAmplifierRaisesAWhisperAndDoesNotClipAShout(t *testing.T) {
	var out latestFrame
	amplifier := Amplify(&out, 20)
	whisper, shout := Frame{100, -50}, Frame{math.MinInt16, 16384}

	if amplifier.WriteFrame(&whisper); out.Frame != (Frame{1000, -500}) || whisper[0] != 100 {
		t.Errorf("20 dB turned %v into %v", whisper[:2], out.Frame[:2])
	}
	if amplifier.WriteFrame(&shout); out.Frame != (Frame{-amplifiedPeak, amplifiedPeak / 2}) {
		t.Errorf("a shout came out as %v", out.Frame[:2])
	}
	const framesToRecover = 60
	if n := testing.AllocsPerRun(framesToRecover, func() { amplifier.WriteFrame(&whisper) }); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
	if out.Frame[0] != 1000 {
		t.Errorf("1.2 s after a shout, a whisper comes out as %d", out.Frame[0])
	}
}
