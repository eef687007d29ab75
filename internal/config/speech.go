package config

import (
	"cmp"
	"context"

	"github.com/ata/ata/internal/speech"
	"github.com/ata/ata/media"
)

// Speech is how a message's text becomes sound.
type Speech struct {
	Command  []string `key:"command" range:"1..100" doc:"A synthesiser and its arguments, which reads text and writes WAV; espeak-ng if unset."`
	Language string   `key:"language" doc:"The language of messages, such as en-us; if unset, ja in Japan and en elsewhere."`
}

func (s *Speech) finish(r *reader, region Region) {
	r.speech = *s
	if s.Language == "" && region == "jp" {
		r.speech.Language = "ja"
	}
}

// speak returns alert pips and then the text at path, spoken in a language or,
// if that is empty, in the file's. Keys with one text share one clip.
func (r *reader) speak(path, text, language string) media.Clip {
	language = cmp.Or(language, r.speech.Language, "en")
	key := language + "\x00" + text // no file has such a name
	if clip, tried := r.clips[key]; tried {
		return clip
	}
	clip, err := speech.Synthesiser{Command: r.speech.Command, Dir: r.dir}.Speak(context.Background(), text, language)
	if err != nil {
		r.fail(path, "cannot be spoken: %v", err)
	} else {
		clip = speech.WithPips(clip)
	}
	r.clips[key] = clip
	return clip
}
