package phoneport

import (
	"errors"
	"fmt"
	"strings"

	"github.com/ata/ata/media"
)

const (
	// dialPause follows a flash or a pulsed digit; Japan asks for 600 ms or more.
	dialPause = 650 * ms

	mostQueuedDials = 256
	mostQueuedEdges = 64 * 2 * mostPulses
)

var (
	errOnHook      = errors.New("cannot dial: the handset is on its hook")
	errDialBacklog = errors.New("cannot dial: too many keys are still waiting to be sent")
)

// keypad holds the dialling that a terminal has yet to send.
type keypad struct {
	tones sequence
	edges []int64 // when the loop opens and closes, by turns
	open  bool
	free  int64 // the earliest time for another flash or digit
}

func (k *keypad) nextEdge() int64 {
	if len(k.edges) == 0 {
		return never
	}
	return k.edges[0]
}

func (k *keypad) toggle() { k.edges, k.open = k.edges[1:], !k.open }

// queueBreaks opens the loop count times, once every period.
func (k *keypad) queueBreaks(now int64, count int, length, period int64) {
	at := max(now, k.free)
	for range count {
		k.edges = append(k.edges, at, at+length)
		k.free = at + length + dialPause
		at += period
	}
}

// Flash opens the loop for as long as the region's flash key does. On hook it does nothing.
func (t *Terminal) Flash() {
	if t.lifted && len(t.keypad.edges) < mostQueuedEdges {
		t.keypad.queueBreaks(t.now, 1, t.region.Flash(), 0)
		t.Advance(t.now)
	}
}

// Dial queues DTMF keys for Speak to send.
func (t *Terminal) Dial(keys string) error {
	if !t.lifted {
		return errOnHook
	}
	if len(t.keypad.tones) == mostQueuedDials {
		return errDialBacklog
	}
	tones, err := media.DTMF(keys)
	if err != nil {
		return fmt.Errorf("cannot dial: %w", err)
	}
	t.keypad.tones = append(t.keypad.tones, tones)
	return nil
}

// Pulse dials by breaking the loop, at 10 or 20 pulses a second. Up to 64
// digits may be waiting.
func (t *Terminal) Pulse(digits string, perSecond int) error {
	switch {
	case !t.lifted:
		return errOnHook
	case perSecond != 10 && perSecond != 20:
		return fmt.Errorf("cannot dial at %d pulses a second: use 10 or 20", perSecond)
	case strings.Trim(digits, "0123456789") != "":
		return errors.New("cannot dial: pulses carry only the digits 0 to 9")
	case len(t.keypad.edges)+len(digits)*2*mostPulses > mostQueuedEdges:
		return errDialBacklog
	}
	period := int64(media.SampleRate / perSecond)
	for _, digit := range digits {
		count := int(digit - '0')
		if count == 0 {
			count = mostPulses
		}
		t.keypad.queueBreaks(t.now, count, period*2/3, period)
	}
	t.Advance(t.now)
	return nil
}

// Speak writes the next 20 ms of DTMF, or returns false if there is none. Keys
// wait until any flash or pulses are over.
func (t *Terminal) Speak(dst *media.Frame) bool {
	if len(t.keypad.edges) > 0 {
		return false
	}
	n := t.keypad.tones.Fill(dst[:])
	if n > 0 {
		clear(dst[n:])
	}
	return n > 0
}
