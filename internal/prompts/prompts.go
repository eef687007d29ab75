// Package prompts holds the phrases that the adapter speaks. The built-in ones
// are made by scripts/prompts.sh, which also lists their names and words.
package prompts

import (
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"
	"time"

	"github.com/ata/ata/media"
)

const longest = 30 * time.Second

//go:embed en/*.wav ja/*.wav
var builtIn embed.FS

// Set is one language's phrases, by file name without ".wav".
type Set map[string]media.Clip

// Load returns the phrases of a language, "ja" or "en". Each WAV file in dir,
// unless that is empty, replaces the phrase of its name.
func Load(language, dir string) (Set, error) {
	if language != "ja" && language != "en" {
		return nil, fmt.Errorf("there are no prompts in %q, only in ja and en", language)
	}
	set := Set{}
	files, _ := builtIn.ReadDir(language) // it is embedded
	for _, file := range files {
		clip, err := read(builtIn, path.Join(language, file.Name()))
		if err != nil {
			return nil, err
		}
		set[strings.TrimSuffix(file.Name(), ".wav")] = clip
	}
	if dir == "" {
		return set, nil
	}
	return set, set.replace(dir)
}

// replace refuses a WAV file of an unknown name: a misspelt one would
// otherwise be found out only when it is needed.
func (s Set) replace(dir string) error {
	files, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, file := range files {
		name, isWAV := strings.CutSuffix(strings.ToLower(file.Name()), ".wav")
		if !isWAV || strings.HasPrefix(name, ".") {
			continue
		}
		if s[name] == nil {
			return fmt.Errorf("%q is not the name of a prompt", file.Name())
		}
		if s[name], err = read(os.DirFS(dir), file.Name()); err != nil {
			return err
		}
	}
	return nil
}

func read(folder fs.FS, name string) (media.Clip, error) {
	if info, err := fs.Stat(folder, name); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", name)
	}
	file, err := folder.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	clip, err := media.ReadWAV(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if clip.Duration() > longest {
		return nil, fmt.Errorf("%s is longer than the limit of %v", name, longest)
	}
	return clip, nil
}

// Say joins phrases, with a short breath after each.
func (s Set) Say(names ...string) media.Clip {
	var clip media.Clip
	var breath [media.SampleRate / 10]int16
	for _, name := range names {
		clip = append(append(clip, s[name]...), breath[:]...)
	}
	return clip
}
