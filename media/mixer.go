package media

import "slices"

// mixer is a room's work on the clock. Only the clock's goroutine uses its
// fields, so it can hand out what it has mixed after releasing the room's lock.
type mixer struct {
	room     *Room
	outputs  []output
	finished []func()
}

type output struct {
	ear   Sink
	frame Frame
}

func (m *mixer) Tick() {
	m.mix()
	for i := range m.outputs {
		out := &m.outputs[i]
		out.ear.WriteFrame(&out.frame)
		out.ear = nil
	}
	for _, done := range m.finished {
		done()
	}
	clear(m.finished)
}

func (m *mixer) mix() {
	r := m.room
	r.mu.Lock()
	defer r.mu.Unlock()
	m.outputs, m.finished = m.outputs[:0], m.finished[:0]
	if !r.mixing {
		return
	}
	m.outputs = slices.Grow(m.outputs, len(r.parties))[:len(r.parties)]

	var everyone sum
	m.play(&r.playing, &everyone, &m.outputs[0].frame)
	for i, p := range r.parties {
		voice := &m.outputs[i].frame
		p.voice.pop(voice)
		everyone.add(voice[:])
	}
	for i, p := range r.parties {
		out, heard := &m.outputs[i], everyone
		heard.subtract(out.frame[:])
		m.play(&p.playing, &heard, &out.frame)
		for j, sample := range &heard {
			out.frame[j] = saturate(sample)
		}
		out.ear = p.ear
	}
	r.chooseMode()
}

// playback is a source and what to do at its end.
type playback struct {
	source Source
	done   func()
}

// play adds the next frame of p to a sum, overwriting scratch.
func (m *mixer) play(p *playback, to *sum, scratch *Frame) {
	if p.source == nil {
		return
	}
	n := p.source.Fill(scratch[:])
	to.add(scratch[:n])
	if n == FrameSamples {
		return
	}
	if p.done != nil {
		m.finished = append(m.finished, p.done)
	}
	*p = playback{}
}

// sum is a frame with headroom. Clipping comes last, so that a party's own
// voice cancels exactly however loud the room is.
type sum [FrameSamples]int32

func (s *sum) add(samples []int16) {
	for i, sample := range samples {
		s[i] += int32(sample)
	}
}

func (s *sum) subtract(samples []int16) {
	for i, sample := range samples {
		s[i] -= int32(sample)
	}
}
