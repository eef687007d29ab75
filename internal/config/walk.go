package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"
)

const maxMergeDepth = 16

// value reads one setting from its node, which is nil if the key is absent.
// It returns nil for a setting that is unset or wrong.
func (r *reader) value(s *setting, n *yaml.Node, path string, in scope) any {
	n = resolve(n)
	if r.values++; r.values > maxValues {
		return nil
	}
	switch {
	case n != nil && (n.Style&yaml.TaggedStyle != 0 && n.Tag != "!!str" || n.Anchor != "" && isEmpty(n)):
		r.fail(path, "a value that starts with ! or & is YAML syntax: quote it")
	case n != nil && s.shape != sectionShape && (isEmpty(n) || s.secret()) && r.cutByComment(n):
		r.fail(path, "# starts a comment: quote the value, or put a space after the #")
	case isEmpty(n) && !r.env.reaches(s, in):
		return r.unset(s, n, path)
	case s.shape == sectionShape:
		return r.section(s, n, path, in)
	case s.shape == listShape:
		return r.list(s, n, path, in)
	case s.shape == namedListsShape:
		return r.namedLists(s, n, path)
	case n.Kind != yaml.ScalarNode:
		r.fail(path, "takes a single value; if it starts with [ or {, quote it")
	default:
		if s.secret() {
			r.checkSecret(n, path)
		}
		return r.scalar(s, n.Value, path)
	}
	return nil
}

func (r *reader) unset(s *setting, n *yaml.Node, path string) any {
	switch {
	case s.required:
		r.fail(path, "is required")
	case s.shape == sectionShape && !s.optional:
		return r.section(s, nil, path, nil)
	case n != nil && s.fallback != "":
		r.fail(path, "has no value: give one, or remove the key to get %s", s.fallback)
	case n != nil && n.Value != "" && s.secret():
		r.fail(path, "YAML reads this as no value: quote it, or remove it")
	case s.fallback != "":
		return r.scalar(s, s.fallback, path)
	}
	return nil
}

// An entry is a key's value in the file.
type entry struct {
	node   *yaml.Node
	isFile bool // the key is a secret's twin
}

func (r *reader) section(s *setting, n *yaml.Node, path string, in scope) map[string]any {
	given := make(map[string]entry)
	if !isEmpty(n) && !r.gather(s, n, path, given, 0) {
		return nil
	}
	values := make(map[string]any, len(s.children))
	for _, child := range s.children {
		if path == "" && r.skips(child.key) {
			continue
		}
		if v := r.key(child, given[child.key], join(path, child.key), r.env.enter(in, child.key)); v != nil {
			values[child.key] = v
		}
	}
	return values
}

// key reads a setting from the first place that has it.
func (r *reader) key(s *setting, given entry, path string, in scope) any {
	if names := r.env.setting(s, in); names != nil {
		return r.override(s, names, path)
	}
	if given.isFile {
		return r.secretFrom(s, given.node, path)
	}
	return r.value(s, given.node, path, in)
}

// gather adds a mapping's keys to given, then those that it merges with "<<".
// The first to give a key wins.
func (r *reader) gather(s *setting, n *yaml.Node, path string, given map[string]entry, depth int) bool {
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
	seen := make(map[*setting]int)
	for pair := range slices.Chunk(n.Content, 2) {
		key, line, value := canonicalKey(resolve(pair[0]).Value), pair[0].Line, resolve(pair[1])
		switch child := s.find(key); {
		case key == "<<" && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case key == "<<":
			merged = append(merged, value)
		case path == "" && (strings.HasPrefix(key, "x-") || r.skips(key)): // x- keys are a home for anchors
		case child == nil:
			r.failAt(line, join(path, printable(key)), "unknown key; %s", s.advise(key))
		case seen[child] != 0:
			r.failAt(line, join(path, child.key), "is already set on line %d", seen[child])
		default:
			seen[child] = line
			if given[child.key].node == nil {
				given[child.key], r.lines[join(path, child.key)] = entry{value, key != child.key}, line
			}
		}
	}
	for _, other := range merged {
		if !r.gather(s, resolve(other), path, given, depth+1) {
			return false
		}
	}
	return true
}

// list also takes a lone scalar, as a list of one.
func (r *reader) list(s *setting, n *yaml.Node, path string, in scope) any {
	var nodes []*yaml.Node
	switch {
	case isEmpty(n):
	case n.Kind == yaml.SequenceNode:
		nodes = n.Content
	case n.Kind == yaml.ScalarNode && s.item.shape == scalarShape:
		nodes = []*yaml.Node{n}
	default:
		r.fail(path, "expected a list: start each item with \"- \"")
		return nil
	}
	for s.item.shape == sectionShape && r.env.addsItem(in, len(nodes)) {
		nodes = append(slices.Clip(nodes), &yaml.Node{Kind: yaml.MappingNode, Line: r.lineOf(path)})
	}
	if !r.fits(s, len(nodes), path) {
		return nil
	}
	items := make([]any, len(nodes))
	for i, node := range nodes {
		itemPath := index(path, i)
		r.lines[itemPath] = node.Line
		switch {
		case isEmpty(resolve(node)):
			r.fail(itemPath, "is empty; if it starts with #, quote it")
		case s.item.shape == sectionShape:
			items[i] = r.value(s.item, node, itemPath, r.env.enterItem(in, i, node))
		default:
			items[i] = r.value(s.item, node, itemPath, nil)
		}
	}
	return items
}

func (r *reader) fits(s *setting, length int, path string) bool {
	fewest, most := s.lengths()
	if length < fewest || length > most {
		r.fail(path, "has %d items, but takes %d to %d", length, fewest, most)
		return false
	}
	return true
}

func (r *reader) scalar(s *setting, source, path string) any {
	text, err := r.env.expand(source)
	if err != nil {
		r.fail(path, "%v", err)
		return nil
	}
	return r.convert(s, text, source, path)
}

// convert makes a setting's value from text. An error quotes source instead,
// which does not show what a ${NAME} holds.
func (r *reader) convert(s *setting, text, source, path string) any {
	switch {
	case s.secret():
		r.reviewSecret(text, path)
	case s.format == "path", s.format == "topic", s.format == "payload":
		text = strings.TrimSpace(text)
	default:
		text = narrow(strings.TrimSpace(text))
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
		r.fail(path, "%.80q %v", source, err)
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

// printable makes an unknown key fit to show. What follows a colon or an equals
// sign is dropped, since "password:abc" without its space is all key.
func printable(key string) string {
	if i := strings.IndexAny(key, ":=："); i >= 0 {
		key = key[:i]
	}
	return strings.Trim(fmt.Sprintf("%.64q", key), `"`)
}
