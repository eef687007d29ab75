// Package portwire encodes the frames of an analog port's WebSocket, in both
// directions: JSON text for the line's state and binary for its audio.
package portwire

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

const (
	// AudioBytes is the size of every binary frame.
	AudioBytes = 2 * media.FrameSamples
	// MaxControlBytes is the largest text frame; real ones are under 60 bytes.
	MaxControlBytes = 4096
	// maxTime is the last integer that every JSON reader holds exactly.
	maxTime = 1<<53 - 1
)

// The values of Control.Polarity and Control.Hook.
const (
	PolarityReverse = "reverse"
	PolarityNormal  = "normal"
	HookOff         = "off"
	HookOn          = "on"
)

// Control is a text frame. What it does not mention stays as it was.
type Control struct {
	T        *int64 `json:"t,omitempty"` // samples on the sender's clock
	Ring     *bool  `json:"ring,omitempty"`
	Volume   int    `json:"volume,omitempty"` // 1 to 10, as a ring starts
	Polarity string `json:"polarity,omitempty"`
	Hook     string `json:"hook,omitempty"`
	Monitor  *bool  `json:"monitor,omitempty"` // send the microphone although on hook
}

// FromSignal is the frame that tells a telephone of s.
func FromSignal(s phoneport.Signal) Control {
	c := Control{T: &s.At}
	switch s.Kind {
	case phoneport.RingOn, phoneport.RingOff:
		c.Ring = new(s.Kind == phoneport.RingOn)
	case phoneport.Reverse:
		c.Polarity = PolarityReverse
	case phoneport.Normal:
		c.Polarity = PolarityNormal
	}
	return c
}

// FromHook is the frame that tells the adapter of a hook change.
func FromHook(off bool, at int64) Control {
	if off {
		return Control{T: &at, Hook: HookOff}
	}
	return Control{T: &at, Hook: HookOn}
}

// Time returns the frame's time, or -1 if it has none.
func (c Control) Time() int64 {
	if c.T == nil {
		return -1
	}
	return *c.T
}

// Signals returns the line changes in the frame, polarity first, at c.Time().
func (c Control) Signals() []phoneport.Signal {
	var signals []phoneport.Signal
	add := func(present bool, kind phoneport.SignalKind) {
		if present {
			signals = append(signals, phoneport.Signal{At: c.Time(), Kind: kind})
		}
	}
	add(c.Polarity == PolarityReverse, phoneport.Reverse)
	add(c.Polarity == PolarityNormal, phoneport.Normal)
	add(c.Ring != nil && *c.Ring, phoneport.RingOn)
	add(c.Ring != nil && !*c.Ring, phoneport.RingOff)
	return signals
}

// Encode returns the frame's text.
func (c Control) Encode() []byte {
	text, _ := json.Marshal(c) // numbers, booleans and strings always encode
	return text
}

// Parse reads a text frame. Unknown keys are ignored.
func Parse(text []byte) (Control, error) {
	if len(text) > MaxControlBytes {
		return Control{}, fmt.Errorf("text frame of %d bytes: the limit is %d", len(text), MaxControlBytes)
	}
	if !bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		return Control{}, errors.New("text frame is not a JSON object")
	}
	var c Control
	if err := json.Unmarshal(text, &c); err != nil {
		return Control{}, fmt.Errorf("text frame: %w", err)
	}
	if err := c.check(); err != nil {
		return Control{}, err
	}
	return c, nil
}

func (c Control) check() error {
	switch {
	case c.T != nil && (*c.T < 0 || *c.T > maxTime):
		return fmt.Errorf("t is %d: want a count of samples from 0 to %d", *c.T, int64(maxTime))
	case c.Polarity != "" && c.Polarity != PolarityReverse && c.Polarity != PolarityNormal:
		return fmt.Errorf(`polarity is %.20q: want "reverse" or "normal"`, c.Polarity)
	case c.Hook != "" && c.Hook != HookOff && c.Hook != HookOn:
		return fmt.Errorf(`hook is %.20q: want "off" or "on"`, c.Hook)
	}
	return nil
}

// EncodeAudio writes f as a binary frame.
func EncodeAudio(dst *[AudioBytes]byte, f *media.Frame) {
	for i, sample := range f {
		binary.LittleEndian.PutUint16(dst[2*i:], uint16(sample))
	}
}

// DecodeAudio reads a binary frame into f.
func DecodeAudio(data []byte, f *media.Frame) error {
	if len(data) != AudioBytes {
		return fmt.Errorf("audio frame of %d bytes: want %d, which is 20 ms", len(data), AudioBytes)
	}
	for i := range f {
		f[i] = int16(binary.LittleEndian.Uint16(data[2*i:]))
	}
	return nil
}
