package media

import "sync/atomic"

// maxFill is the longest loss, in samples, that is filled. Through a longer one
// the listener has had silence already, and filling would only add delay.
const maxFill = uint32(feedTimeout / sampleTime)

// framer turns ordered packets of any length into frames.
type framer struct {
	sink atomic.Pointer[Sink]

	frame     Frame
	filled    int
	timestamp uint32 // of the next sample
	afterLoss bool
}

func (f *framer) add(p packet, afterLoss bool) {
	f.afterLoss = f.afterLoss || afterLoss
	if p.law == nil || len(p.payload) == 0 {
		return
	}
	if missing := p.timestamp - f.timestamp; f.afterLoss && missing <= maxFill {
		f.fill(missing)
	}
	f.timestamp, f.afterLoss = p.timestamp+uint32(len(p.payload)), false
	for codes := p.payload; len(codes) > 0; {
		n := p.law.decode(f.frame[f.filled:], codes)
		codes = codes[n:]
		f.advance(n)
	}
}

// fill stands in for lost samples with a fading repeat of the last 20 ms, which
// are still in the frame. Silence would click, and split a DTMF key in two.
func (f *framer) fill(samples uint32) {
	for range samples {
		f.frame[f.filled] = int16(int32(f.frame[f.filled]) * 3 / 4)
		f.advance(1)
	}
}

func (f *framer) advance(samples int) {
	if f.filled += samples; f.filled < FrameSamples {
		return
	}
	f.filled = 0
	if sink := f.sink.Load(); sink != nil && *sink != nil {
		(*sink).WriteFrame(&f.frame)
	}
}
