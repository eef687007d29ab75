package config

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// document parses the file's one YAML document. An empty file has a nil root.
func (r *reader) document(data []byte) (root *yaml.Node, ok bool) {
	if !r.readText(data) {
		return nil, false
	}
	decoder := yaml.NewDecoder(strings.NewReader(strings.Join(r.source, "\n")))
	for {
		var doc yaml.Node
		switch err := decoder.Decode(&doc); {
		case errors.Is(err, io.EOF):
			return root, true
		case err != nil:
			r.failSyntax(err)
			return nil, false
		case isEmpty(doc.Content[0]):
		case root != nil:
			r.failAt(doc.Line, "", "a second document starts here: remove the ---")
			return nil, false
		default:
			root = doc.Content[0]
		}
	}
}

// readText splits the file into lines of UTF-8, with their syntax in ASCII.
func (r *reader) readText(data []byte) bool {
	text, intact := decodeUnicode(data)
	if !utf8.ValidString(text) {
		if decoded, ok := decodeShiftJIS(data); ok {
			text, r.guessed = decoded, true
			r.warn("", "the file is not UTF-8, and was read as Shift_JIS")
		}
	}
	text = strings.TrimSuffix(text, "\x1a") // the end-of-file mark of old Windows editors
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n")
	r.source = make([]string, len(lines))
	for i, line := range lines {
		switch {
		case !utf8.ValidString(line), !intact && strings.ContainsRune(line, utf8.RuneError):
			r.failAt(i+1, "", "this is not UTF-8, UTF-16 or Shift_JIS text: save the file as UTF-8")
			return false
		case strings.ContainsFunc(line, isUnprintable):
			r.failAt(i+1, "", "this line holds a control character: remove it, and save the file as UTF-8")
			return false
		}
		line = strings.TrimPrefix(line, byteOrderMark) // where two files were joined
		if r.source[i] = mendLine(line); strings.TrimRight(r.source[i], " ") != strings.TrimRight(line, " ") {
			r.original = lines
		}
	}
	return true
}

func isUnprintable(c rune) bool { return c != '\t' && unicode.IsControl(c) }

var (
	syntaxError   = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)
	unknownAnchor = regexp.MustCompile(`^unknown anchor '(.*)' referenced`)
)

func (r *reader) failSyntax(err error) {
	parts := syntaxError.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(parts[1])
	cause := parts[2]
	// This error has no line, and quotes what may be a password that starts with a star.
	if anchor := unknownAnchor.FindStringSubmatch(cause); anchor != nil {
		cause = "an alias names no anchor"
		for line < len(r.source) && !strings.Contains(r.source[line], "*"+anchor[1]) {
			line++
		}
		line++
	}
	r.failAt(max(line, 1), "", "%s (indent with spaces; if a value starts with punctuation or holds \": \", quote it)", cause)
}

// isEmpty reports a key that is absent, or given no value.
func isEmpty(n *yaml.Node) bool { return n == nil || n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

func resolve(n *yaml.Node) *yaml.Node {
	if n != nil && n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

var tightComment = regexp.MustCompile(`^\s+#\S`)

// cutByComment reports a bare value that is followed by something like "#31#",
// which YAML takes for a comment although it was probably meant as text.
func (r *reader) cutByComment(n *yaml.Node) bool {
	if n.Kind != yaml.ScalarNode || n.Style != 0 || n.Line > len(r.source) {
		return false
	}
	line := r.source[n.Line-1]
	if len(line) > 2*maxText || !strings.Contains(line, "#") {
		return false
	}
	chars := []rune(line)
	end := n.Column - 1 + utf8.RuneCountInString(n.Value)
	return end < len(chars) && tightComment.MatchString(string(chars[end:]))
}
