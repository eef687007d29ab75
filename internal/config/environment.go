package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"
)

// A scope holds the names that a key or section has in the environment. There
// are several inside a list, whose items go by position and by name, and none
// where no variable reaches.
type scope []string

// environment is the variables that override the file.
type environment struct {
	values   map[string]string
	prefixes map[string]bool   // each name, and each of its starts up to a _
	used     map[string]string // the key that a variable has set
	quoted   map[string]bool   // named in the file as ${NAME}
}

// newEnvironment takes NAME=value pairs. An empty variable counts as unset,
// since that is how Compose passes on one that its own environment lacks.
func newEnvironment(pairs []string) *environment {
	e := &environment{map[string]string{}, map[string]bool{}, map[string]string{}, map[string]bool{}}
	for _, pair := range pairs {
		name, value, _ := strings.Cut(pair, "=")
		if !strings.HasPrefix(name, "ATA_") || value == "" {
			continue
		}
		e.values[name] = value
		for ; strings.Contains(name, "_"); name = name[:strings.LastIndexByte(name, '_')] {
			e.prefixes[name] = true
		}
	}
	return e
}

// enter narrows a scope to one key or item, which may go by several words.
func (e *environment) enter(outer scope, words ...string) (inner scope) {
	for _, prefix := range outer {
		for _, word := range words {
			if name := prefix + "_" + strings.Map(variableRune, word); e.prefixes[name] && !slices.Contains(inner, name) {
				inner = append(inner, name)
			}
		}
	}
	return inner
}

func variableRune(c rune) rune {
	if c == '-' || c == '.' {
		return '_'
	}
	return unicode.ToUpper(c)
}

// enterItem narrows a list's scope to the item at a position.
func (e *environment) enterItem(outer scope, position int, item *yaml.Node) scope {
	if outer == nil {
		return nil
	}
	words := []string{strconv.Itoa(position)}
	if item = resolve(item); item != nil && item.Kind == yaml.MappingNode {
		for pair := range slices.Chunk(item.Content, 2) {
			if canonicalKey(pair[0].Value) == "name" {
				name, _ := e.expand(resolve(pair[1]).Value) // a mistake is reported when the key is read
				words = append(words, narrow(strings.TrimSpace(name)))
			}
		}
	}
	return e.enter(outer, words...)
}

// addsItem reports whether the environment names an item at a position.
func (e *environment) addsItem(list scope, position int) bool {
	return slices.ContainsFunc(list, func(name string) bool { return e.values[fmt.Sprintf("%s_%d_NAME", name, position)] != "" })
}

// setting lists the variables that give a key its value.
func (e *environment) setting(s *setting, in scope) (names []string) {
	if s.shape == sectionShape || s.shape == namedListsShape || s.shape == listShape && s.item.shape == sectionShape {
		return nil
	}
	for _, name := range in {
		if e.values[name] != "" {
			names = append(names, name)
		}
		if s.secret() && e.values[name+"_FILE"] != "" {
			names = append(names, name+"_FILE")
		}
	}
	return names
}

// reaches reports whether a variable sets a key, or anything inside it.
func (e *environment) reaches(s *setting, in scope) bool {
	return in != nil && (e.setting(s, in) != nil || s.shape == listShape && e.addsItem(in, 0) ||
		slices.ContainsFunc(s.children, func(child *setting) bool { return e.reaches(child, e.enter(in, child.key)) }))
}

// override reads a key from the variable that sets it.
func (r *reader) override(s *setting, names []string, path string) any {
	name := names[0]
	text, other := r.env.values[name], r.env.used[name]
	r.env.used[name], r.origins[path] = path, name
	switch {
	case len(names) > 1:
		r.fail(path, "is also set by %s: remove one", names[1])
	case other != "":
		r.fail(path, "the variable could as well mean %s: rename one of the two", other)
	case s.secret() && strings.HasSuffix(name, "_FILE"):
		return r.secretFile(s, text, path)
	case s.shape == listShape:
		return r.overrideList(s, strings.Split(text, ","), path)
	default:
		return r.convert(s, text, text, path)
	}
	return nil
}

func (r *reader) overrideList(s *setting, texts []string, path string) any {
	if !r.fits(s, len(texts), path) {
		return nil
	}
	items := make([]any, len(texts))
	for i, text := range texts {
		items[i] = r.convert(s.item, text, text, path)
	}
	return items
}

// warnOfStrayVariables points out those that look like settings but set nothing.
// They are no mistake: Kubernetes makes ATA_SIP_PORT for a service called ata-sip.
func (r *reader) warnOfStrayVariables() {
	for _, name := range slices.Sorted(maps.Keys(r.env.values)) {
		inSection := func(key string) bool { return strings.HasPrefix(name+"_", "ATA_"+strings.ToUpper(key)+"_") }
		if r.env.used[name] == "" && !r.env.quoted[name] && slices.ContainsFunc(schema().keys(), inSection) {
			r.warn("", "the variable %s matches no key, line or port, and is ignored", printable(name))
		}
	}
}

var variable = regexp.MustCompile(`\$\$\{|\$\{(?:[A-Za-z_]\w*(?::-[^{}]*)?\})?`)

// expand replaces ${NAME} and ${NAME:-default} as a shell would, and $${ with ${.
func (e *environment) expand(text string) (string, error) {
	if !strings.Contains(text, "${") {
		return text, nil
	}
	var err error
	text = variable.ReplaceAllStringFunc(text, func(match string) string {
		switch match {
		case "$${":
			return "${"
		case "${":
			err = errors.New("write ${NAME} or ${NAME:-default} for an environment variable, or $${ for the text ${")
			return ""
		}
		name, fallback, hasFallback := strings.Cut(match[2:len(match)-1], ":-")
		e.quoted[name] = true
		value, ok := os.LookupEnv(name)
		if !ok && !hasFallback {
			err = fmt.Errorf("the environment variable %s is not set", name)
		}
		return cmp.Or(value, fallback)
	})
	return text, err
}
