package config

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"
)

const maxMergeDepth = 16

// value reads one setting from its node, which is nil if the key is absent.
// It returns nil for a setting that is unset or wrong.
func (r *reader) value(s *setting, n *yaml.Node, path string) any {
	n = resolve(n)
	if r.values++; r.values > maxValues {
		return nil
	}
	switch {
	case n != nil && (n.Style&yaml.TaggedStyle != 0 && n.Tag != "!!str" || n.Anchor != "" && isEmpty(n)):
		r.fail(path, "a value that starts with ! or & is YAML syntax: quote it")
	case n != nil && s.shape != sectionShape && (isEmpty(n) || s.secret()) && r.cutByComment(n):
		r.fail(path, "# starts a comment: quote the value, or put a space after the #")
	case isEmpty(n):
		return r.unset(s, n, path)
	case s.shape == sectionShape:
		return r.section(s, n, path)
	case s.shape == listShape:
		return r.list(s, n, path)
	case n.Kind != yaml.ScalarNode:
		r.fail(path, "takes a single value; if it starts with [ or {, quote it")
	default:
		return r.scalar(s, n.Value, path)
	}
	return nil
}

func (r *reader) unset(s *setting, n *yaml.Node, path string) any {
	switch {
	case s.required:
		r.fail(path, "is required")
	case s.shape == sectionShape && !s.optional:
		return r.section(s, nil, path)
	case n != nil && s.fallback != "":
		r.fail(path, "has no value: give one, or remove the key to get %s", s.fallback)
	case n != nil && n.Value != "" && s.secret():
		r.fail(path, "YAML reads this as no value: quote it, or remove it")
	case s.fallback != "":
		return r.scalar(s, s.fallback, path)
	}
	return nil
}

func (r *reader) section(s *setting, n *yaml.Node, path string) map[string]any {
	given := make(map[string]*yaml.Node)
	if n != nil && !r.gather(s, n, path, given, 0) {
		return nil
	}
	values := make(map[string]any, len(s.children))
	for _, child := range s.children {
		if path == "" && r.skips(child.key) {
			continue
		}
		if v := r.value(child, given[child.key], join(path, child.key)); v != nil {
			values[child.key] = v
		}
	}
	return values
}

// gather adds a mapping's keys to given, then those that it merges with "<<".
// The first to give a key wins.
func (r *reader) gather(s *setting, n *yaml.Node, path string, given map[string]*yaml.Node, depth int) bool {
	if r.values += 1 + len(n.Content)/2; r.values > maxValues {
		return false
	}
	if n.Kind != yaml.MappingNode {
		r.failAt(n.Line, path, "expected \"key: value\" pairs, with the keys %s", strings.Join(s.keys(), ", "))
		return false
	}
	if depth > maxMergeDepth {
		r.failAt(n.Line, path, "merges are nested more than %d deep", maxMergeDepth)
		return false
	}
	var merged []*yaml.Node
	known, seen := s.keys(), make(map[string]int)
	for pair := range slices.Chunk(n.Content, 2) {
		key, line, value := strings.ToLower(resolve(pair[0]).Value), pair[0].Line, resolve(pair[1])
		switch {
		case key == "<<" && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case key == "<<":
			merged = append(merged, value)
		case path == "" && (strings.HasPrefix(key, "x-") || r.skips(key)): // x- keys are a home for anchors
		case !slices.Contains(known, key):
			r.failAt(line, join(path, printable(key)), "unknown key; the keys here are %s", strings.Join(known, ", "))
		case seen[key] != 0:
			r.failAt(line, join(path, key), "is already set on line %d", seen[key])
		case given[key] == nil:
			given[key], r.lines[join(path, key)] = value, line
		}
		seen[key] = line
	}
	for _, other := range merged {
		if !r.gather(s, resolve(other), path, given, depth+1) {
			return false
		}
	}
	return true
}

// list also takes a lone scalar, as a list of one.
func (r *reader) list(s *setting, n *yaml.Node, path string) any {
	nodes := n.Content
	if n.Kind == yaml.ScalarNode && s.item.shape == scalarShape {
		nodes = []*yaml.Node{n}
	} else if n.Kind != yaml.SequenceNode {
		r.fail(path, "expected a list: start each item with \"- \"")
		return nil
	}
	if fewest, most := s.lengths(); len(nodes) < fewest || len(nodes) > most {
		r.fail(path, "has %d items, but takes %d to %d", len(nodes), fewest, most)
		return nil
	}
	items := make([]any, len(nodes))
	for i, node := range nodes {
		itemPath := index(path, i)
		r.lines[itemPath] = node.Line
		if isEmpty(resolve(node)) {
			r.fail(itemPath, "is empty; if it starts with #, quote it")
			continue
		}
		items[i] = r.value(s.item, node, itemPath)
	}
	return items
}

func (r *reader) scalar(s *setting, source, path string) any {
	text, err := expand(source)
	if err != nil {
		r.fail(path, "%v", err)
		return nil
	}
	if !s.secret() {
		text = strings.TrimSpace(text)
	}
	if text == "" && !s.required && s.fallback == "" && s.key != "" {
		return nil
	}
	value, err := r.parse(s, text)
	switch {
	case err == nil:
		return value
	case s.secret():
		r.fail(path, "the value %v", err)
	default:
		r.fail(path, "%.80q %v", source, err) // not text: the environment may hold secrets
	}
	return nil
}

func (r *reader) parse(s *setting, text string) (any, error) {
	switch {
	case text == "":
		return nil, errors.New("is empty")
	case len(text) > maxText:
		return nil, fmt.Errorf("is longer than %d bytes", maxText)
	case strings.ContainsFunc(text, unicode.IsControl):
		return nil, errors.New("holds a line break or another control character")
	case s.format != "":
		return formats[s.format](text, r.dir)
	}
	value, err := parseScalar(s.typ, text)
	if err != nil {
		return nil, err
	}
	return value.Interface(), checkRange(value, s.bounds)
}

var variable = regexp.MustCompile(`\$\$\{|\$\{(?:[A-Za-z_]\w*\})?`)

// expand replaces ${NAME} from the environment, and $${ with ${.
func expand(text string) (string, error) {
	if !strings.Contains(text, "${") {
		return text, nil
	}
	var err error
	text = variable.ReplaceAllStringFunc(text, func(match string) string {
		switch match {
		case "$${":
			return "${"
		case "${":
			err = errors.New("write ${NAME} for an environment variable, or $${ for the text ${")
			return ""
		}
		name := match[2 : len(match)-1]
		value, ok := os.LookupEnv(name)
		if !ok {
			err = fmt.Errorf("the environment variable %s is not set", name)
		}
		return value
	})
	return text, err
}

// printable makes an unknown key fit to show. What follows a colon or an equals
// sign is dropped, since "password:abc" without its space is all key.
func printable(key string) string {
	if i := strings.IndexAny(key, ":=："); i >= 0 {
		key = key[:i]
	}
	return strings.Trim(fmt.Sprintf("%.64q", key), `"`)
}
