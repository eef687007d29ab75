package main

import (
	"bytes"
	"testing"

	"github.com/zaf/g711"

	"github.com/ata/ata/media"
)

// An adapter covers a lost packet with silence, which must not hide the loss.
func TestSpeechIsToldFromSilence(t *testing.T) {
	if isSpeech(bytes.Repeat([]byte{g711.EncodeUlawFrame(0)}, media.FrameSamples)) {
		t.Error("silence counts as speech")
	}
	for i, frame := range newSpeech() {
		if !isSpeech(frame[:]) {
			t.Errorf("frame %d would count as lost", i)
		}
	}
}
