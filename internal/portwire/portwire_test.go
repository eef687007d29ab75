package portwire

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

func TestSignalsOnTheWire(t *testing.T) {
	for text, signal := range map[string]phoneport.Signal{
		`{"t":1600,"ring":true}`:         {At: 1600, Kind: phoneport.RingOn},
		`{"t":5600,"ring":false}`:        {At: 5600, Kind: phoneport.RingOff},
		`{"t":800,"polarity":"reverse"}`: {At: 800, Kind: phoneport.Reverse},
		`{"t":0,"polarity":"normal"}`:    {At: 0, Kind: phoneport.Normal},
	} {
		if got := FromSignal(signal).Encode(); string(got) != text {
			t.Errorf("%v encodes as %s, want %s", signal, got, text)
		}
		if c, err := Parse([]byte(text)); err != nil || !slices.Equal(c.Signals(), []phoneport.Signal{signal}) {
			t.Errorf("%s reads as %v, %v", text, c.Signals(), err)
		}
	}
}

func TestHookFrames(t *testing.T) {
	if got := FromHook(false, 7).Encode(); string(got) != `{"t":7,"hook":"on"}` {
		t.Errorf("encoded as %s", got)
	}
	c, err := Parse([]byte(` {"hook":"off","colour":["red"]}`))
	if err != nil || c.Hook != HookOff || c.Time() != -1 || c.Signals() != nil {
		t.Errorf("read as %+v, %v", c, err)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for text, cause := range map[string]string{
		`null`:                    "not a JSON object",
		`{"hook":`:                "unexpected end",
		`{"hook":"up"}`:           `hook is "up"`,
		`{"polarity":"+"}`:        `polarity is "+"`,
		`{"t":-1}`:                "t is -1",
		`{"t":9007199254740992}`:  "count of samples",
		`{"ring":"yes"}`:          "ring",
		strings.Repeat(" ", 5000): "limit is 4096",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("Parse(%.30q) = %v, want %q", text, err, cause)
		}
	}
}

func TestAudioIsLittleEndian(t *testing.T) {
	sent := media.Frame{0: 0x1234, 1: -2, 159: -32768}
	var wire [AudioBytes]byte
	EncodeAudio(&wire, &sent)
	if !bytes.HasPrefix(wire[:], []byte{0x34, 0x12, 0xfe, 0xff}) || wire[319] != 0x80 {
		t.Errorf("encoded as % x", wire)
	}
	var got media.Frame
	if err := DecodeAudio(wire[:], &got); err != nil || got != sent {
		t.Errorf("decoded as %v, %v", got, err)
	}
	if DecodeAudio(wire[:319], &got) == nil {
		t.Error("a short frame was accepted")
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(`{"t":1600,"ring":true,"polarity":"reverse"}`))
	f.Add([]byte(`{"hook":"off","x":{}}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		c, err := Parse(text)
		if err != nil {
			return
		}
		if again, err := Parse(c.Encode()); err != nil || !reflect.DeepEqual(again, c) {
			t.Errorf("%s came back as %s, %v", c.Encode(), again.Encode(), err)
		}
	})
}
