package prompts

import (
	"bytes"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/media"
)

func TestBothLanguagesSpeakEveryPhraseInUnderAMegabyte(t *testing.T) {
	var names [][]string
	for _, language := range []string{"ja", "en"} {
		set, err := Load(language, "")
		if err != nil {
			t.Fatal(err)
		}
		for name, clip := range set {
			if slices.Max(clip) < 4000 {
				t.Errorf("%s/%s is too quiet", language, name)
			}
		}
		names = append(names, slices.Sorted(maps.Keys(set)))
	}
	if !slices.Equal(names[0], names[1]) {
		t.Errorf("the languages differ: %v", names)
	}
	size := 0
	files, _ := fs.Glob(builtIn, "*/*")
	for _, file := range files {
		data, _ := builtIn.ReadFile(file)
		size += len(data)
	}
	if size == 0 || size >= 1e6 {
		t.Errorf("the prompts take %d bytes", size)
	}
}

func TestAFolderReplacesPhrases(t *testing.T) {
	own, wav := media.Clip{1, 2, 3}, new(bytes.Buffer)
	if err := media.WriteWAV(wav, own); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ file, content, complaint string }{
		{"Quake-Warning.WAV", wav.String(), ""},
		{"quake-warnin.wav", wav.String(), "not the name of a prompt"},
		{"quake-warning.wav", "no sound", "quake-warning.wav: "},
	} {
		dir := t.TempDir()
		for _, file := range []string{c.file, "._" + c.file, "notes.txt"} {
			if err := os.WriteFile(filepath.Join(dir, file), []byte(c.content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		switch set, err := Load("ja", dir); {
		case c.complaint != "":
			if err == nil || !strings.Contains(err.Error(), c.complaint) {
				t.Errorf("%s: got %v", c.file, err)
			}
		case err != nil || !slices.Equal(set["quake-warning"], own) || len(set["quake-drill"]) == 0:
			t.Errorf("%s did not replace just its own phrase: %v", c.file, err)
		}
	}
}
