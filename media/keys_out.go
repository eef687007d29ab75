package media

import (
	"math"
	"strings"
)

// endPackets is how often RFC 4733 has the end of an event sent.
const endPackets = 3

// keyCutter is a sender's state for taking keys out of the audio. A key is
// certain only after 40 ms, so frames that could be its start are held back
// until then. Other frames are not delayed, and less than 20 ms of tone escapes.
type keyCutter struct {
	detector DTMFDetector
	doubtful [2]Frame
	held     int

	key       byte   // being sent, or 0
	timestamp uint32 // of its start
	elapsed   int    // samples since
	duration  uint16 // of those, how many were tone
}

// keyMode returns KeysAuto only if that means events.
func (c *StreamConfig) keyMode() KeyMode {
	if c.Keys == KeysAuto && c.EventType == 0 {
		return KeysInBand
	}
	return c.Keys
}

// send sends a frame as audio or as part of a key. It returns a key that the
// caller must signal.
func (s *sender) send(f *Frame) (signal byte) {
	mode, c := s.config.keyMode(), &s.cutter
	if mode == KeysInBand {
		s.sendAudio(f)
		return 0
	}
	var found byte
	c.detector.Detect(f[:], func(key byte) { found = key })
	if found != 0 || c.detector.held == 0 {
		s.endKey()
	}
	switch {
	case found != 0:
		s.startKey(found)
	case c.key != 0:
		s.continueKey(1)
	case c.detector.nearKey():
		s.holdBack(f)
	default:
		s.releaseHeld()
		s.sendAudio(f)
	}
	if mode == KeysOutOfBand {
		return found
	}
	return 0
}

func (s *sender) holdBack(f *Frame) {
	c := &s.cutter
	if c.held == len(c.doubtful) {
		s.sendAudio(&c.doubtful[0])
		c.held = copy(c.doubtful[:], c.doubtful[1:])
	}
	c.doubtful[c.held] = *f
	c.held++
}

func (s *sender) releaseHeld() {
	for i := range s.cutter.held {
		s.sendAudio(&s.cutter.doubtful[i])
	}
	s.cutter.held = 0
}

func (s *sender) startKey(key byte) {
	c := &s.cutter
	frames := c.held + 1
	c.key, c.timestamp, c.elapsed, c.duration, c.held = key, s.header.Timestamp, 0, 0, 0
	if s.config.keyMode() == KeysAuto {
		s.header.Marker = true
	}
	s.continueKey(frames)
}

// continueKey accounts for frames that the key has taken the place of.
func (s *sender) continueKey(frames int) {
	if s.config.keyMode() == KeysOutOfBand {
		for range frames {
			s.sendAudio(&silentFrame)
		}
		return
	}
	c := &s.cutter
	c.elapsed += frames * FrameSamples
	sounded := c.elapsed - c.detector.misses*stepSamples
	c.duration = uint16(min(max(sounded, int(c.duration)), math.MaxUint16))
	s.sendEvent(false)
	for range frames {
		s.advance(FrameTime)
	}
}

func (s *sender) endKey() {
	c := &s.cutter
	if c.key != 0 && s.config.keyMode() == KeysAuto {
		c.duration = max(c.duration, uint16(minKeySamples))
		for range endPackets {
			s.sendEvent(true)
		}
	}
	c.key = 0
}

func (s *sender) sendEvent(end bool) {
	c := &s.cutter
	e := event{uint8(strings.IndexByte(eventKeys, c.key)), end, c.duration}
	s.transmit(s.config.EventType, c.timestamp, e.appendTo(s.payload[:0]))
}
