package config

import (
	"strings"
	"testing"
)

func TestVoicemail(t *testing.T) {
	v := mustParse(t, minimal+"    voicemail: {}", ".").Lines[0].Voicemail
	if v.Rings != 5 || v.Volume != 5 || v.Code != "*97" || v.Language != "ja" || v.Audio != nil {
		t.Errorf("the defaults are %d rings at %d, %s, %s", v.Rings, v.Volume, v.Code, v.Language)
	}
	for _, name := range strings.Fields("greeting cannot new old menu deleted end empty") {
		if len(v.Phrases["machine-"+name]) == 0 {
			t.Errorf("there is no phrase machine-%s", name)
		}
	}
	for setting, want := range map[string]string{
		"{rings: 31}":               "voicemail.rings",
		"{volume: 0}":               "voicemail.volume",
		"{code: 119}":               "2 to 4 digits",
		"{code: '*101'}":            "clashes with the code *10",
		"{code: '*67'}\nregion: us": "clashes with the code *67",
		"{}\npaging: {codes: [{dial: '*97', to: [all]}]}": "cannot be told from *97",
		"{language: fr}":                      "voicemail.language",
		"{prompts: nowhere}":                  "voicemail.prompts",
		"{greeting: nowhere.wav}":             "cannot play",
		"{greeting: a.wav, greeting_text: b}": "not both",
	} {
		if _, err := Parse([]byte(minimal+"    voicemail: "+setting), "."); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", setting, err, want)
		}
	}
}
