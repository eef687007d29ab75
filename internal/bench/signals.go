package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
)

//go:embed testdata/signals.c
var spandspSource string

// signalJob is one kind of signal work, done in 20 ms frames.
type signalJob struct {
	work   string
	name   string  // as spandsp's program knows it
	audio  []int16 // what both sides hear, if they listen
	ours   func() (samples int)
	target float64 // times as fast as spandsp
	// results is how many allocations one run may make for what it returns: a
	// decoded message is a list, a number and a frame.
	results float64
}

// signals races the modems and tones against spandsp's.
func signals(ctx context.Context, b *bench) (rows []row, err error) {
	peer := filepath.Join(b.dir, "spandsp")
	compile := exec.CommandContext(ctx, "cc", "-O2", "-x", "c", "-", "-o", peer, "-lspandsp")
	compile.Stdin = strings.NewReader(spandspSource)
	if out, err := compile.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("the peer needs cc, libspandsp-dev and libtiff-dev: %w\n%s", err, out)
	}
	jobs, err := signalJobs()
	if err != nil {
		return nil, err
	}
	for _, job := range jobs {
		r, err := job.race(ctx, peer)
		if err != nil {
			return rows, fmt.Errorf("%s: %w", job.work, err)
		}
		rows = append(rows, r)
	}
	return rows, nil
}

func signalJobs() ([]signalJob, error) {
	caller := fsk.Message{Standard: fsk.NTT, Number: "0312345678"}
	burst, err := fsk.NewBurst(caller)
	if err != nil {
		return nil, err
	}
	keys, err := media.DTMF("0123456789*#ABCD")
	if err != nil {
		return nil, err
	}
	japan, _ := ringcadence.Lookup("jp")
	modem, dialling := wholeFrames(burst), wholeFrames(keys)
	return []signalJob{
		{work: "FSK modulation, NTT bursts", name: "modulate", ours: modulating(caller), target: 30},
		{work: "cadence: ringback", name: "cadence", ours: generating(japan.Tone(ringcadence.Ringback)), target: 20},
		{work: "steady tone", name: "tone", ours: generating(japan.Tone(ringcadence.Dial)), target: 20},
		{work: "DTMF detection", name: "dtmf", audio: dialling, ours: detecting(dialling), target: 1},
		{work: "FSK demodulation, NTT bursts", name: "demodulate", audio: modem, ours: demodulating(modem), target: 1, results: 3},
	}, nil
}

func wholeFrames(source media.Source) (audio []int16) {
	for n := media.FrameSamples; n == media.FrameSamples; {
		var frame media.Frame
		n = source.Fill(frame[:])
		audio = append(audio, frame[:]...)
	}
	return audio
}

func modulating(m fsk.Message) func() int {
	burst, frame := new(fsk.Burst), new(media.Frame)
	return func() (samples int) {
		if burst.Reset(m) != nil {
			return 0
		}
		for n := len(frame); n == len(frame); samples += n {
			n = burst.Fill(frame[:])
		}
		return samples
	}
}

func generating(tone *ringcadence.Generator) func() int {
	frame := new(media.Frame)
	return func() (samples int) {
		for range 150 { // one cycle of ringback
			samples += tone.Fill(frame[:])
		}
		return samples
	}
}

// detecting, like demodulating, counts no samples if it finds nothing in them.
func detecting(audio []int16) func() int {
	detector, samples := new(media.DTMFDetector), 0
	found := func(byte) { samples = len(audio) }
	return func() int {
		samples = 0
		for at := 0; at < len(audio); at += media.FrameSamples {
			detector.Detect(audio[at:at+media.FrameSamples], found)
		}
		return samples
	}
}

func demodulating(audio []int16) func() int {
	decoder := fsk.NewDecoder(fsk.NTT)
	return func() (samples int) {
		for at := 0; at < len(audio); at += media.FrameSamples {
			if len(decoder.Decode(audio[at:at+media.FrameSamples])) > 0 {
				samples = len(audio)
			}
		}
		return samples
	}
}

// race has the two take turns and keeps the best of each, as a busy machine
// only ever adds time.
func (j signalJob) race(ctx context.Context, peer string) (row, error) {
	const rounds = 15
	ours, theirs, allocations := math.Inf(1), math.Inf(1), math.Inf(1)
	for range rounds {
		their, err := j.timePeer(ctx, peer)
		if err != nil {
			return row{}, err
		}
		our, allocated, err := j.timeOurs()
		if err != nil {
			return row{}, err
		}
		ours, theirs, allocations = min(ours, our), min(theirs, their), min(allocations, allocated)
	}
	target := "faster"
	if j.target > 1 {
		target = fmt.Sprint(j.target, " times")
	}
	if j.results == 0 {
		target += ", 0 allocations"
	} else {
		target += ", allocating only the message"
	}
	return row{
		work: j.work, ours: fmt.Sprintf("%.3g ns a sample, %.0f allocations", ours, allocations),
		peer: fmt.Sprintf("spandsp %.3g", theirs), figure: fmt.Sprintf("%.1f times as fast", theirs/ours),
		target: target, met: theirs/ours > j.target && allocations <= j.results,
	}, nil
}

func (j signalJob) timePeer(ctx context.Context, peer string) (nanoseconds float64, err error) {
	audio, err := binary.Append(nil, binary.NativeEndian, j.audio)
	if err != nil {
		return 0, err
	}
	cmd := exec.CommandContext(ctx, peer, j.name, "500000")
	cmd.Stdin, cmd.Stderr = bytes.NewReader(audio), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return 0, fmt.Errorf("spandsp: %w", err)
	}
	return numberAfter(string(out), "")
}

// timeOurs returns nanoseconds a sample and allocations a run. It reads the
// wall clock, which can only count against us.
func (j signalJob) timeOurs() (nanoseconds, allocations float64, err error) {
	const runs = 100
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	samples, began := 0, time.Now()
	for range runs {
		n := j.ours()
		if n == 0 {
			return 0, 0, fmt.Errorf("the %s job made or heard nothing", j.name)
		}
		samples += n
	}
	elapsed := time.Since(began)
	runtime.ReadMemStats(&after)
	return float64(elapsed) / float64(samples), float64(after.Mallocs-before.Mallocs) / runs, nil
}
