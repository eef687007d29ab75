package config

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// closest finds the word that text is probably a misspelling of, or "".
func closest(text string, words []string) (best string) {
	if len(text) > 64 {
		return ""
	}
	least := min(len(text)/2, 2+len(text)/10) + 1
	for _, word := range words {
		if distance := levenshtein.ComputeDistance(text, word); distance < least {
			best, least = word, distance
		}
	}
	return best
}

// advise says what to write in place of a key that this section lacks.
func (s *setting) advise(key string) string {
	known := s.keys()
	for _, child := range s.children {
		if child.secret() {
			known = append(known, child.key+fileSuffix)
		}
	}
	if before, _, cut := strings.Cut(key, ":"); cut && s.find(before) != nil {
		return "put a space after the colon"
	}
	if word := closest(key, known); word != "" {
		return fmt.Sprintf("did you mean %q?", word)
	}
	if homes := schema().homes(key, ""); len(homes) == 1 {
		return "check its indent: it belongs " + homes[0]
	}
	return "the keys here are " + strings.Join(known, ", ")
}

// homes lists the sections that have a key.
func (s *setting) homes(key, path string) (homes []string) {
	switch {
	case s.item != nil:
		return s.item.homes(key, path+"[]")
	case s.find(key) != nil && path == "":
		homes = append(homes, "at the top level")
	case s.find(key) != nil:
		homes = append(homes, "under "+path)
	}
	for _, child := range s.children {
		homes = append(homes, child.homes(key, join(path, child.key))...)
	}
	return homes
}
