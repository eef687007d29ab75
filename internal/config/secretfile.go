package config

import (
	"os"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// fileSuffix makes the twin of a secret's key, which names a file that holds it.
const fileSuffix = "_file"

var secretKeys = sync.OnceValue(func() []string { return schema().secretKeys() })

func (s *setting) secretKeys() (keys []string) {
	switch {
	case s.secret():
		return []string{s.key}
	case s.item != nil:
		return s.item.secretKeys()
	}
	for _, child := range s.children {
		keys = append(keys, child.secretKeys()...)
	}
	return keys
}

func isSecretKey(key string) bool { return slices.Contains(secretKeys(), canonicalKey(key)) }

// find returns the setting that a key in this section gives, or nil.
func (s *setting) find(key string) *setting {
	for _, child := range s.children {
		if child.key == key || child.secret() && child.key+fileSuffix == key {
			return child
		}
	}
	return nil
}

// secretFrom reads a secret from the file that its twin key names.
func (r *reader) secretFrom(s *setting, n *yaml.Node, path string) any {
	if n.Kind != yaml.ScalarNode || isEmpty(n) {
		r.fail(path, "%s takes the name of a file", s.key+fileSuffix)
		return nil
	}
	name, err := r.env.expand(n.Value)
	if err != nil {
		r.fail(path, "%v", err)
		return nil
	}
	return r.secretFile(s, name, path)
}

func (r *reader) secretFile(s *setting, name, path string) any {
	name, _ = formatPath(strings.TrimSpace(name), r.dir)
	// Opening a pipe or a device could wait for ever.
	if info, err := os.Stat(name); err == nil && (!info.Mode().IsRegular() || info.Size() > 4*maxText) {
		r.fail(path, "%s is not a file of up to %d bytes", name, maxText)
		return nil
	}
	data, ok := r.file(path, name)
	if !ok {
		return nil
	}
	text, ok := decodeUnicode(data)
	switch text = strings.TrimRight(text, "\r\n"); {
	case !ok || !utf8.ValidString(text):
		r.fail(path, "%s is not UTF-8 or UTF-16 text", name)
	case text == "":
		r.fail(path, "%s is empty", name)
	default:
		return r.convert(s, text, "", path)
	}
	return nil
}

// checkSecret refuses a secret that may not have survived the reading of the file.
func (r *reader) checkSecret(n *yaml.Node, path string) {
	if r.guessed && !isASCII(n.Value) {
		r.fail(path, "is not ASCII, so its bytes depend on the file's encoding: save the file as UTF-8")
	}
	// Mending a line puts in a plain space, or changes an indent.
	exposed := strings.Contains(n.Value, " ") || n.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0
	if r.original != nil && exposed && !strings.Contains(r.original[min(n.Line, len(r.original))-1], n.Value) {
		r.fail(path, "cannot be told from the file's full-width punctuation: write it on one line without escapes, or use a %s key", fileSuffix)
	}
}

// reviewSecret points out what is easily typed into a secret by accident.
func (r *reader) reviewSecret(text, path string) {
	switch {
	case strings.TrimSpace(text) != text:
		r.warn(path, "starts or ends with a space, which is kept as part of it")
	case !isASCII(text):
		r.warn(path, "holds full-width or other characters beyond ASCII, which are kept as they are")
	}
}
