package media

const (
	// maxFill is the longest loss, in samples, that is filled. Through a longer
	// one the listener has had silence already, and filling would only add delay.
	maxFill = uint32(feedTimeout / sampleTime)
	// What fills a loss fades away between these two times, lest it buzz.
	fadeStart, fadeEnd = 2 * FrameSamples, 4 * FrameSamples
)

// framer turns ordered packets of any length into frames and key presses.
type framer struct {
	keyMerger
	events eventTracker

	ring      Frame // the last 20 ms, of which the first filled samples are new
	filled    int
	timestamp uint32 // of the next sample
	flowing   bool   // the last packet was audio, not an event or comfort noise
}

// restart forgets a source's timestamps.
func (f *framer) restart() { f.events, f.flowing = eventTracker{}, false }

func (f *framer) add(p packet, afterLoss bool) {
	defer f.contain() // a packet that has waited its turn comes by way of a timeout
	if p.event {
		f.addEvent(p, afterLoss)
	}
	if p.law == nil || len(p.payload) == 0 {
		f.flowing = false
		return
	}
	if missing := p.timestamp - f.timestamp; afterLoss && f.flowing && missing <= maxFill {
		f.fill(int(missing))
	}
	f.timestamp, f.flowing = p.timestamp+uint32(len(p.payload)), true
	for codes := p.payload; len(codes) > 0; {
		n := p.law.decode(f.ring[f.filled:], codes)
		codes = codes[n:]
		f.advance(n)
	}
}

func (f *framer) addEvent(p packet, afterLoss bool) {
	if e, ok := parseEvent(p.payload); ok {
		if starts, current := f.events.track(e, p, afterLoss); current {
			f.event(e, starts)
		}
	}
}

// fill stands in for lost samples. Silence would click, and split a key in two.
func (f *framer) fill(samples int) {
	var last Frame
	copy(last[copy(last[:], f.ring[f.filled:]):], f.ring[:f.filled])
	var c concealer
	c.begin(&last)
	fades := !endsInKey(&last)
	for i := range samples {
		gain := 1.0
		if fades {
			gain = max(0, min(1, float64(fadeEnd-i)/(fadeEnd-fadeStart)))
		}
		f.ring[f.filled] = c.next(gain)
		f.advance(1)
	}
}

func (f *framer) advance(samples int) {
	if f.filled += samples; f.filled == FrameSamples {
		f.filled = 0
		f.WriteFrame(&f.ring)
	}
}
