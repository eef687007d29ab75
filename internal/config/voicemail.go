package config

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/ata/ata/internal/prompts"
	"github.com/ata/ata/internal/speech"
	"github.com/ata/ata/media"
)

// Voicemail is a line's answering machine.
type Voicemail struct {
	Rings         int           `key:"rings" default:"5" range:"1..30" doc:"How many times the phones ring first."`
	Volume        int           `key:"volume" default:"5" range:"1..10" doc:"How loudly analog phones ring."`
	Greeting      string        `key:"greeting" format:"path" doc:"A WAV file to play in place of the built-in greeting."`
	GreetingText  string        `key:"greeting_text" doc:"Words to speak in place of the built-in greeting."`
	Language      Language      `key:"language" doc:"Of the built-in phrases; if unset, ja in Japan and en elsewhere."`
	Prompts       string        `key:"prompts" format:"path" doc:"A folder of WAV files that replace built-in phrases."`
	Code          string        `key:"code" default:"*97" doc:"What a phone dials to hear the messages, in quotes: * and 2 to 4 digits."`
	MaxLength     time.Duration `key:"max_length" default:"3m" range:"5s..10m" doc:"The longest message."`
	MaxMegabytes  int           `key:"max_megabytes" default:"100" range:"1..10000" doc:"The most that the line's messages may fill; a minute takes 0.96."`
	HoldAlertInfo string        `key:"hold_alert_info" default:"urn:alert:priority:high" doc:"The Alert-Info with which SIP phones ring after an earthquake warning."`

	Audio   media.Clip  `key:"-" json:"-"` // nil for the built-in greeting
	Phrases prompts.Set `key:"-" json:"-"` // shared by lines that speak alike
}

var voicemailCode = regexp.MustCompile(`^\*[0-9]{2,4}$`)

func (v *Voicemail) finish(r *reader, path string, region Region) {
	v.checkCode(r, path+".code", region)
	v.loadGreeting(r, path)
	if v.Language == "" && region == "jp" {
		v.Language = "ja"
	}
	v.Language = cmp.Or(v.Language, "en")
	key := [2]string{string(v.Language), v.Prompts}
	if v.Phrases = r.phrases[key]; v.Phrases != nil {
		return
	}
	var err error
	if v.Phrases, err = prompts.Load(string(v.Language), v.Prompts); err != nil {
		r.fail(path+".prompts", "cannot use %s: %v", v.Prompts, withoutPath(err))
	}
	if r.phrases == nil {
		r.phrases = map[[2]string]prompts.Set{}
	}
	r.phrases[key] = v.Phrases
}

// checkCode keeps the code clear of the adapter's own, and of those that may
// be dialled before an emergency number.
func (v *Voicemail) checkCode(r *reader, path string, region Region) {
	taken := builtInCodes(region)
	clash := slices.IndexFunc(taken, func(code string) bool {
		return code != "" && (strings.HasPrefix(v.Code, code) || strings.HasPrefix(code, v.Code))
	})
	switch {
	case r.failed(path):
	case !voicemailCode.MatchString(v.Code):
		r.fail(path, "must be * and 2 to 4 digits")
	case clash >= 0:
		r.fail(path, "clashes with the code %s: choose another", taken[clash])
	}
}

func (v *Voicemail) loadGreeting(r *reader, path string) {
	switch {
	case v.Greeting != "" && v.GreetingText != "":
		r.fail(path+".greeting_text", "give this or greeting, not both")
	case v.Greeting != "":
		if r.clips[v.Greeting] == nil {
			var err error
			if r.clips[v.Greeting], err = readClip(v.Greeting); err != nil {
				r.fail(path+".greeting", "cannot play %s: %v", v.Greeting, withoutPath(err))
			}
		}
		v.Audio = r.clips[v.Greeting]
	case v.GreetingText != "":
		if clip := r.speak(path+".greeting_text", v.GreetingText, string(v.Language)); clip != nil {
			v.Audio = clip[len(speech.WithPips(nil)):] // a greeting is no alert
		}
	}
}
